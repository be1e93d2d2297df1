import { path } from '../builtins';

/** The file of one of our databases. */
export function fileOf(folder: string, name: string): string {
  return path.join(folder, `${name}.sqlite`);
}

/** The absolute path of the file that a driver would open, or `:memory:`. */
export function databaseAt(location: string | undefined, from = ''): string {
  if (!location || /^(file:)?:memory:|[?&]mode=memory/.test(location)) return ':memory:';
  if (!location.startsWith('file:')) return path.resolve(from, location);
  const escaped = location.replace(/^file:(\/\/(localhost)?(?=\/))?|[?#].*/g, '');
  const decode = (bytes: string): string =>
    Buffer.from(bytes.replaceAll('%', ''), 'hex').toString();
  return path.resolve(from, escaped.replace(/(%[\da-f]{2})+/gi, decode));
}
