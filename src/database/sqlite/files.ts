import { path } from '../builtins';

/** The file of one of our databases. */
export function fileOf(folder: string, name: string): string {
  return path.join(folder, `${name}.sqlite`);
}

/** The absolute path of the file that a driver would open, or `:memory:`. */
export function databaseAt(location: string | undefined): string {
  if (!location || /^(file:)?:memory:|[?&]mode=memory/.test(location)) return ':memory:';
  return path.resolve(
    location.startsWith('file:') ? location.slice(5).replace(/\?.*/, '') : location,
  );
}
