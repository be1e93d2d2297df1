import { fork, type ChildProcess } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import net from 'node:net';
import readline from 'node:readline';
import { withoutFlags } from '../../support/node-flags';
import { newSocketAddress } from '../../support/socket-address';
import { NEVER_FINISHED } from '../prepare/load-limit';
import { REQUEST_VARIABLE, type Message, type Request } from '../prepare/messages';
import type { Launcher } from './launcher';
import { startProgress } from './progress';
import { SuiteError } from './suite-error';

const GRACE = 2_000;

/**
 * Loads the project in a process of its own, inside the runner's real runtime. Whatever the project
 * starts or leaves open there ends with that process.
 */
export async function askPreparingProcess(
  launcher: Launcher,
  request: Omit<Request, 'address'>,
): Promise<unknown> {
  const { folder, address } = newSocketAddress();
  const progress = startProgress();
  let answer: Message | undefined;
  let output = '';
  let child: ChildProcess;

  // The project's code may run in a worker of that process, which has no IPC channel to this one.
  const server = net.createServer((socket) => {
    socket.on('error', () => socket.destroy());
    readline.createInterface({ input: socket }).on('line', (line) => {
      const message = JSON.parse(line) as Message;
      if (message.kind === 'progress') return progress.show(message.label);
      answer = message;
      setTimeout(() => child.kill('SIGKILL'), GRACE).unref();
    });
  });
  await once(server.listen(address), 'listening');

  try {
    child = fork(launcher.script, {
      env: { ...process.env, [REQUEST_VARIABLE]: JSON.stringify({ ...request, address }) },
      execArgv: withoutFlags(process.execArgv, (flag) => /^--(inspect|cpu-prof)/.test(flag)),
      stdio: ['ignore', 'ignore', 'pipe', 'ipc'],
    });
    child.stderr?.on('data', (chunk: Buffer) => (output += chunk));
    child.send(launcher.payload, () => {});
    await once(child, 'close');
  } finally {
    progress.end();
    server.close();
    fs.rmSync(folder, { recursive: true, force: true });
  }

  if (answer?.kind === 'result') return answer.value;
  const silence = `Loading never finished. ${NEVER_FINISHED}`;
  const cause = answer?.kind === 'failure' ? answer.text : output.trim() || silence;
  throw new SuiteError(`factory-jest could not prepare the project.\n\n${cause}\n`);
}
