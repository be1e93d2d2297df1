// The thread that stands for the run: it prepares the project, and holds the run's claim on the
// server. See `synchronous-run.ts`.
import { workerData } from 'node:worker_threads';
import { startRun, type Run } from '../../src/project/run/start-run';
import type { Answer, Order, ThreadData } from './synchronous-run';

const { port, signal, execArgv } = workerData as ThreadData;
let run: Run | undefined;
let printed = '';

process.execArgv = execArgv;
// A thread's output goes through the main one, which is waiting.
process.stderr.write = (text) => Boolean((printed += String(text)));

function answer(outcome: Omit<Answer, 'printed'>): void {
  port.postMessage({ ...outcome, printed } satisfies Answer);
  printed = '';
  Atomics.store(signal, 0, 1);
  Atomics.notify(signal, 0);
}

const fail = (error: unknown): void =>
  answer({ failure: (error as Error).message ?? String(error) });

async function obey({ launcher }: Order): Promise<void> {
  await run?.end();
  run = undefined;
  if (launcher) run = await startRun(launcher);
  if (run?.advice) printed += `${run.advice}\n`;
  answer({ plan: run?.plan });
}

process.on('uncaughtException', fail);
port.on('message', (order: Order) => void obey(order).catch(fail));
