import { spawn } from 'node:child_process';
import { once } from 'node:events';
import os from 'node:os';
import path from 'node:path';
import { UsageError } from '../command';
import { detectRunner, type PackageFacts, type RunnerName } from '../package-facts';
import type { ProfileArguments } from './arguments';

const VM_MODULES = '--experimental-vm-modules';
const SIGNALS = ['SIGINT', 'SIGTERM'] as const;

/** Jest's `-w` is the number of workers. */
const WATCH = { jest: /^--watch(All|-all)?(=true)?$/, vitest: /^(--watch(=true)?|-w)$/ };

function binaryOf(runner: RunnerName, root: string): string {
  const manifest = require.resolve(`${runner}/package.json`, { paths: [root] });
  const { bin } = require(manifest) as { bin: string | Record<string, string> };
  return path.join(path.dirname(manifest), typeof bin === 'string' ? bin : bin[runner]);
}

/** A package of ES modules may still have Jest compile them away, so its script has the last word. */
function needsVmModules({ json, esm }: PackageFacts): boolean {
  const script = json.scripts?.test ?? '';
  return script.includes(VM_MODULES) || (esm && !/\bjest\b/.test(script));
}

/** Node's arguments for one run of the suite. */
export function runnerCommand(facts: PackageFacts, options: ProfileArguments): string[] {
  const { passed } = options;
  const namesViteConfig = /(^| )(--config|-c)[ =]\S*vite/.test(passed.join(' '));
  const runner = detectRunner(facts, options.runner ?? (namesViteConfig ? 'vitest' : undefined));
  const watch = passed.find((arg) => WATCH[runner].test(arg));
  if (watch) throw new UsageError(`A profile is of one run. Leave out ${watch}.`);
  const binary = binaryOf(runner, facts.root);
  if (runner === 'vitest') return [binary, 'run', ...passed.slice(passed[0] === 'run' ? 1 : 0)];
  const flags = needsVmModules(facts) ? [VM_MODULES] : [];
  return [...flags, binary, '--watch=false', '--watchAll=false', ...passed];
}

/** Resolves to the exit code. An interrupt ends the runner alone, so what it did is still reported. */
export async function runToEnd(nodeArguments: string[], env: NodeJS.ProcessEnv): Promise<number> {
  const child = spawn(process.execPath, [...process.execArgv, ...nodeArguments], {
    env: { ...process.env, ...env },
    stdio: 'inherit',
  });
  const forward = (signal: NodeJS.Signals): void => void child.kill(signal);
  for (const signal of SIGNALS) process.on(signal, forward);
  try {
    const [code, signal] = (await once(child, 'exit')) as [number | null, NodeJS.Signals];
    return code ?? 128 + os.constants.signals[signal];
  } finally {
    for (const signal of SIGNALS) process.off(signal, forward);
  }
}
