// A native addon is about to open a database that is a file.
import { dialects } from '../dialects';
import type { Destination } from '../drivers/destination';
import { currentOwner } from '../drivers/owner';
import { EVERY_MEMORY } from '../template/target';
import { databasesCalled } from './find-database';
import { hookState } from './hook-state';
import { noteOtherLogin } from './trial';
import { guardAttach } from './unredirected';
import { undecidedFile } from './undecided';

/** Between files, the realm in which the caller's arguments were made tells whose call it is. */
const isLeftover = (args: unknown[]): boolean =>
  hookState.endedRealms.has(Object.getPrototypeOf(args.constructor) as object);

export function openFile(
  exports: object,
  args: unknown[],
  construct: (args: unknown[]) => object,
): object {
  const dialect = dialects.find(({ addons }) => addons)!;
  const addon = dialect.addons!().find((it) => it.recognises(exports));
  if (!addon) return construct(args);
  const redirector = hookState.redirector ?? (isLeftover(args) ? hookState.afterEnd : undefined);
  const isOurs = currentOwner() ? currentOwner() === 'admin' : redirector?.isOwnWork?.();
  if (!redirector || isOurs) return construct(args);
  const file = addon.fileOf(args);
  if (!file || currentOwner()) return guardAttach(construct(args));

  const find = (): Destination | undefined => {
    const files = redirector.databases().filter(({ target }) => target.server === '');
    const [known] =
      file === ':memory:'
        ? files.filter(({ target }) => target.instance === EVERY_MEMORY)
        : databasesCalled(files, file);
    return known && redirector.destination(known.target);
  };
  const undecided = redirector.undecided?.();
  // A test's own `:memory:` needs no protection, but one of the models' may prove to be the project's.
  const mayBeKnownLater = undecided && (file !== ':memory:' || undecided.during === 'loading');
  const destination = find() ?? (mayBeKnownLater && undecidedFile(redirector, dialect, file, find));
  if (!find()) noteOtherLogin({ dialect: dialect.name, server: '', database: file });
  if (!destination && file !== ':memory:') redirector.checkOther?.(dialect.name, file);
  return guardAttach(
    destination ? addon.open(args, construct, destination, redirector.work) : construct(args),
  );
}
