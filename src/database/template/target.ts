// Compares the databases that logins and paths lead to.
import { fs, path } from '../builtins';
import type { Target, Template } from '../store/types';

/** The `instance` of a `:memory:` database that stands for each one that a bare driver opens. */
export const EVERY_MEMORY = 'every';

const LOOPBACK = /^(localhost|127\.0\.0\.1|\[?::1\]?)$/;

/** A server's address as a `Target` has it. Two addresses that differ may still be one server's. */
export function serverAt(host: string | undefined, port: number | string | undefined): string {
  return `${(host || 'localhost').toLowerCase().replace(LOOPBACK, 'localhost')}:${port}`;
}

export function onSameServer(one: Target, other: Target): boolean {
  return one.dialect === other.dialect && one.server === other.server;
}

export function isSameTarget(one: Target, other: Target): boolean {
  return (
    onSameServer(one, other) && one.database === other.database && one.instance === other.instance
  );
}

/** Where a file is, or would be made. A link may lead to a file that does not exist yet. */
function realPath(file: string, links = 0): string {
  const folder = path.dirname(file);
  if (folder === file) return file;
  const real = path.join(realPath(folder), path.basename(file));
  try {
    const linked = path.resolve(path.dirname(real), fs.readlinkSync(real));
    return links < 40 ? realPath(linked, links + 1) : real;
  } catch {
    return real;
  }
}

function identityOfFile(file: string): string {
  try {
    const { dev, ino } = fs.statSync(file, { bigint: true });
    return `${dev} ${ino}`;
  } catch {
    return realPath(file);
  }
}

/** Compares two absolute paths by device and inode, or by their real path where no file is. */
export function isSameFile(one: string, other: string | undefined): boolean {
  if (other === undefined || !path.isAbsolute(one) || !path.isAbsolute(other)) return false;
  return one === other || identityOfFile(one) === identityOfFile(other);
}

/** Whether `prepared` is what `name` would be with another worker's id, or with none. */
function differsByWorker(name: string, prepared: string, id: string): boolean {
  for (let at = name.indexOf(id); at >= 0; at = name.indexOf(id, at + 1)) {
    const before = name.slice(0, at).replace(/[-_.]$/, '');
    const after = name.slice(at + id.length);
    if (!prepared.startsWith(before)) continue;
    const rest = prepared.slice(before.length);
    if (!rest.endsWith(after)) continue;
    if (/^[-_.]?(\d*|undefined)$/.test(rest.slice(0, rest.length - after.length))) return true;
  }
  return false;
}

/** Whether `name` is `prepared` as this worker would call it. */
function isForThisWorker(name: string, prepared: string): boolean {
  const { JEST_WORKER_ID, VITEST_POOL_ID, VITEST_WORKER_ID } = process.env;
  const ids = [JEST_WORKER_ID, VITEST_POOL_ID, VITEST_WORKER_ID];
  return ids.some((id) => id && differsByWorker(name, prepared, id));
}

/** Whether a login to that name, or the opening of that path, may mean the database. */
export function isCalled({ server, database }: Target, name: string): boolean {
  if (server === '') return isSameFile(name, database) || isForThisWorker(name, database);
  const [asked, own] = [name.toLowerCase(), database.toLowerCase()];
  return name !== '' && (asked === own || isForThisWorker(asked, own));
}

export function templateFor<Known extends Pick<Template, 'target'>>(
  target: Target,
  templates: Known[],
): Known | undefined {
  const near = templates.filter((template) => onSameServer(template.target, target));
  return (
    near.find((template) => isSameTarget(template.target, target)) ??
    near.find((template) => isForThisWorker(target.database, template.target.database))
  );
}

export function describeTarget({ dialect, server, database }: Target): string {
  return `the ${dialect} database "${database}"${server && ` at ${server}`}`;
}
