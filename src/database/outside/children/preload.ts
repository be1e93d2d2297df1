// The first module of a child process or worker thread that a test started. It puts back what was
// changed to get it loaded, and loads no more until the child opens a database of the project.
import fs from 'node:fs';
import threads from 'node:worker_threads';
import { hookState } from '../hook-state';
import { installHooks } from '../hooks';
import { preloadOption, VARIABLE, type Bequest } from './inherit';
import { JournalWriter } from './journal';

/** Undoes what was done for programs that cannot be redirected, which a shell or npm might have been. */
function putBack({ standIns = [], receipt, mailbox }: Bequest): void {
  if (receipt && fs.existsSync(mailbox)) fs.writeFileSync(receipt, '');
  const restored = (text: string): string =>
    standIns.reduce((result, [standIn, original]) => result.split(standIn).join(original), text);
  process.argv = process.argv.map(restored);
  for (const [name, value = ''] of Object.entries(process.env)) {
    if (restored(value) === value) continue;
    if (restored(value) === '') delete process.env[name];
    else process.env[name] = restored(value);
  }
}

function takeFromVariables(): Bequest | undefined {
  const { [VARIABLE]: text, NODE_OPTIONS = '' } = process.env;
  if (!text) return undefined;
  const bequest = JSON.parse(text) as Bequest;
  const options = NODE_OPTIONS.replaceAll(preloadOption(), '');
  delete process.env[VARIABLE];
  if (options || bequest.hadOptions) process.env.NODE_OPTIONS = options;
  else delete process.env.NODE_OPTIONS;
  putBack(bequest);
  return bequest;
}

function takeFromThread(): Bequest | undefined {
  const bequest = threads.getEnvironmentData(VARIABLE) as Bequest | undefined;
  threads.setEnvironmentData(VARIABLE, undefined as never);
  if (bequest?.execArgv) process.execArgv = bequest.execArgv;
  return bequest;
}

const bequest = threads.isMainThread ? takeFromVariables() : takeFromThread();
if (bequest) {
  const { databases, mailbox, pid, key, companion, undecided: during } = bequest;
  const inheritance = { databases, mailbox, pid, key, companion, undecided: during };
  const undecided = during && { during, folder: () => mailbox, wait: async () => {} };
  const journal = new JournalWriter(mailbox);
  installHooks();
  hookState.redirector = {
    databases: () => databases,
    destination: (target) =>
      (require('./child') as typeof import('./child')).destinationOf(target, inheritance, journal),
    work: {
      origin: () => undefined,
      current: () => undefined,
      report: (sql, dialect) => journal.add({ kind: 'executed', sql, dialect }),
      time: (_sql, _dialect, run) => run(),
    },
    undecided: () => undecided,
    detached: (open) => open(),
    startChild: (_blocks, start) => start(inheritance),
  };
  if (companion && threads.isMainThread)
    hookState.require!(companion.file).start(companion.data, hookState.redirector);
}
