import { spawn, type ChildProcess } from 'node:child_process';
import type { Login } from '../template/types';

/** Reading any other variable would make the cached template depend on it. */
const FOR_THE_TOOLS = /^(PG.*|(DY)?LD_LIBRARY_PATH|PATH|HOME|APPDATA|SYSTEMROOT)$/i;

function finished(child: ChildProcess): Promise<void> {
  let said = '';
  child.stderr?.on('data', (chunk) => (said += chunk));
  return new Promise((resolve, reject) => {
    child.on('error', () => reject(new Error(`${child.spawnfile} is not on the PATH`)));
    child.on('close', (code) => (code === 0 ? resolve() : reject(new Error(said.trim()))));
  });
}

/** Copies the configured database into the empty `to`, whoever else is connected to it. */
export async function dumpAndRestore({ database, options }: Login, to: string): Promise<void> {
  const inherited = Object.keys(process.env).filter((name) => FOR_THE_TOOLS.test(name));
  // Other users can read a process's arguments, and there a name may pass for a connection string.
  const env = {
    ...Object.fromEntries(inherited.map((name) => [name, process.env[name]])),
    ...(options.host && { PGHOST: options.host }),
    PGPORT: String(options.port),
    ...(options.user && { PGUSER: options.user }),
    ...(options.password && { PGPASSWORD: options.password }),
    ...(options.ssl ? { PGSSLMODE: 'require' } : {}),
  };
  const dump = spawn('pg_dump', ['--no-password', '--format=custom', '--compress=0'], {
    env: { ...env, PGDATABASE: database },
  });
  const flags = ['--no-password', '--no-owner', '--no-acl', '--no-comments', '--no-subscriptions'];
  const restore = spawn('pg_restore', [...flags, '--single-transaction', `--dbname=${to}`], {
    env,
  });
  // When one of the two fails, its own words say more than the other's broken pipe.
  restore.stdin.on('error', () => dump.stdout.resume());
  dump.stdout.pipe(restore.stdin);
  const outcomes = await Promise.allSettled([finished(dump), finished(restore)]);
  const failure = outcomes.find((outcome) => outcome.status === 'rejected');
  if (failure) throw failure.reason;
}
