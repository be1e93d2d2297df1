import type { Target, Template } from './types';

const LOOPBACK = /^(localhost|127\.0\.0\.1|\[?::1\]?)$/;

/** A server's address as a `Target` has it, the same for every name of this machine. */
export function serverAt(host: string | undefined, port: number | string | undefined): string {
  return `${(host || 'localhost').toLowerCase().replace(LOOPBACK, 'localhost')}:${port}`;
}

export function onSameServer(one: Target, other: Target): boolean {
  return one.dialect === other.dialect && one.server === other.server;
}

export function isSameTarget(one: Target, other: Target): boolean {
  return onSameServer(one, other) && one.database === other.database;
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

export function templateFor<Known extends Pick<Template, 'target'>>(
  target: Target,
  templates: Known[],
): Known | undefined {
  const near = templates.filter((template) => onSameServer(template.target, target));
  const { JEST_WORKER_ID, VITEST_POOL_ID, VITEST_WORKER_ID } = process.env;
  const ids = [JEST_WORKER_ID, VITEST_POOL_ID, VITEST_WORKER_ID];
  return (
    near.find((template) => template.target.database === target.database) ??
    near.find((template) =>
      ids.some((id) => id && differsByWorker(target.database, template.target.database, id)),
    )
  );
}

export function describeTarget({ dialect, server, database }: Target): string {
  return `the ${dialect} database "${database}"${server && ` at ${server}`}`;
}
