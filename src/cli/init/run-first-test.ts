import { spawn } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { shellWord } from '../../support/shell-word';
import { shown } from '../new-file';
import { programOf } from '../runners/program';
import type { Invocation, Results } from '../runners/runner';
import { envFilesOf } from '../test-script';

function configArguments(invocation: Invocation): string[] {
  const { folder, config, runner } = invocation;
  const named = config ? ['--config', path.relative(folder, config).replaceAll('\\', '/')] : [];
  return [...named, ...(runner.scriptArguments?.(invocation, false) ?? [])];
}

/** The command line that runs test files, for the folder in which `init` was typed. */
export function commandFor(invocation: Invocation, ...files: string[]): string {
  const { runner, folder, script } = invocation;
  const env = { ...script?.env };
  const flags = runner.nodeFlags(invocation).filter((flag) => !env.NODE_OPTIONS?.includes(flag));
  if (flags.length > 0) env.NODE_OPTIONS = [env.NODE_OPTIONS ?? [], flags].flat().join(' ');
  if (env.NODE_ENV === 'test' && !runner.leavesNodeEnv) delete env.NODE_ENV;
  const named = (file: string): string => path.relative(folder, file).replaceAll('\\', '/');
  const tests = files.map(named);
  // Their variables are not spelt out, since they may hold a password.
  const envFiles = (script ? envFilesOf(script) : []).map((file) => `--env-file=${named(file)}`);
  const program =
    envFiles.length > 0
      ? ['node', ...envFiles.toReversed(), named(programOf(invocation))]
      : ['npx', runner.name];
  return [
    ...(shown(folder) === '.' ? [] : ['cd', shellWord(shown(folder)), '&&']),
    ...Object.entries(env).map(([name, value]) => `${name}=${shellWord(value)}`),
    ...[...program, ...runner.subcommand, ...configArguments(invocation), ...tests].map(shellWord),
  ].join(' ');
}

export interface TestRun extends Results {
  /** Whether tests ran, and all of them passed. */
  passed: boolean;
  output: string;
}

const PATIENCE_MS = 300_000;

/** Runs test files in the project's own runner. */
export async function runTests(
  invocation: Invocation,
  files: string[],
  { variables, options = [] }: { variables?: NodeJS.ProcessEnv; options?: string[] } = {},
): Promise<TestRun> {
  const { runner } = invocation;
  const folder = fs.mkdtempSync(path.join(os.tmpdir(), 'factory-jest-init-'));
  const report = path.join(folder, 'report.json');
  const args = runner.once([
    ...configArguments(invocation),
    ...options,
    ...runner.someFiles(files, report),
  ]);
  try {
    const child = spawn(process.execPath, [...process.execArgv, programOf(invocation), ...args], {
      stdio: ['ignore', 'pipe', 'pipe'],
      env: { ...process.env, ...variables },
      timeout: PATIENCE_MS,
    });
    let output = '';
    for (const stream of [child.stdout, child.stderr])
      stream.setEncoding('utf8').on('data', (text: string) => (output += text));
    const [code] = await once(child, 'close');
    const { count, failures }: Results = fs.existsSync(report)
      ? runner.resultsIn(JSON.parse(fs.readFileSync(report, 'utf8')))
      : { count: 0, failures: [] };
    const aboutOurOptions =
      /^(Test results written to|JSON report written to|Force exiting Jest).*\n?/gm;
    output = output.replace(aboutOurOptions, '').trim() || 'No test ran.';
    if (code !== 0 && failures.length === 0)
      failures.push({ name: 'The run', message: output.slice(-4000) });
    return { passed: code === 0 && count > 0, count, failures, output };
  } finally {
    fs.rmSync(folder, { recursive: true, force: true });
  }
}
