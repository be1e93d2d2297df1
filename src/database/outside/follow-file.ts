// A native addon is about to open a database that is a file.
import { dialects } from '../dialects';
import { path } from '../builtins';
import { hookState } from './hook-state';
import { targetAtPath } from './match';
import type { Destination } from './redirector';
import { undecidedFile } from './undecided';
import type { Addon } from './wire';

/** Between files, a driver that Node itself never loaded can only be an ended file's. */
function isLeftover({ driver }: Addon): boolean {
  const folder = path.join(path.sep, driver, 'lib', path.sep);
  return !Object.keys(require.cache).some((file) => file.includes(folder));
}

export function openFile(
  exports: object,
  args: unknown[],
  construct: (args: unknown[]) => object,
): object {
  const addon = dialects
    .flatMap(({ addons }) => addons?.() ?? [])
    .find((it) => it.recognises(exports));
  const file = addon?.fileOf(args);
  if (!addon || !file) return construct(args);
  const redirector = hookState.redirector ?? (isLeftover(addon) ? hookState.afterEnd : undefined);
  if (!redirector?.redirectsAll() || redirector.isOwnWork?.()) return construct(args);

  const find = (): Destination | undefined => {
    const target = redirector.redirectsAll() && targetAtPath(redirector.databases(), file);
    return target ? redirector.destination(target) : undefined;
  };
  const destination = find() ?? (redirector.undecided?.() && undecidedFile(redirector, file, find));
  return destination ? addon.open(args, construct, destination) : construct(args);
}
