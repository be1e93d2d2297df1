import { UsageError } from '../command';

export interface ProfileArguments {
  out?: string;
  runner?: string;
  /** For the runner, as they were typed. */
  passed: string[];
}

/** Takes out this command's two options. The runner's own are unknown here, so none is refused. */
export function parseProfileArguments(args: readonly string[]): ProfileArguments {
  const parsed: ProfileArguments = { passed: [] };
  const rest = [...args];
  for (let arg = rest.shift(); arg !== undefined && arg !== '--'; arg = rest.shift()) {
    const own = /^--(out|runner)(?:=(.*))?$/s.exec(arg);
    if (!own) {
      parsed.passed.push(arg);
      continue;
    }
    const value = own[2] ?? rest.shift();
    if (!value || value.startsWith('-')) throw new UsageError(`--${own[1]} needs a value.`);
    parsed[own[1] as 'out' | 'runner'] = value;
  }
  parsed.passed.push(...rest);
  return parsed;
}
