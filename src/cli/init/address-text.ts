// The config's `databaseUrl`, as code that reads the address where the project keeps it. So no
// password is written down.
import path from 'node:path';
import { isIdentifier, quoted } from '../../derive/source-text';
import { importLine, type Style } from '../generate/model-import';
import type { Address } from '../jobs/find-database';

interface Spelling {
  style: Style;
  /** A path as the config spells it. */
  literal(file: string): string;
  /** The expression that gives a module's exports. */
  exportsOf(file: string): string;
}

const at = (holder: string, keys: string[]): string =>
  holder + keys.map((key) => (isIdentifier(key) ? `.${key}` : `[${quoted(key)}]`)).join('');

/** A template of the parts that `holder` has. Those that it lacks are as they were seen. */
function urlOf({ parts = {}, target }: Address, holder: string): string {
  const [host, port] = target.server.split(/:(?=\d+$)/);
  const plain = (key: string | undefined): string | undefined => key && `\${${at(holder, [key])}}`;
  const encoded = (key: string | undefined): string[] =>
    key ? [`\${encodeURIComponent(${at(holder, [key])})}`] : [];
  const login = parts.user ? `${[parts.user, parts.password].flatMap(encoded).join(':')}@` : '';
  const server = `${plain(parts.host) ?? host}:${plain(parts.port) ?? port}`;
  return `\`${target.dialect}://${login}${server}/${plain(parts.database)}\``;
}

/** Whether its text is more than a path or one variable, and so might not pass a strict compiler. */
export const needsCode = ({ isVariable, file, parts, target }: Address): boolean =>
  isVariable ? Boolean(file ?? parts) : target.server !== '';

/** Gives the lines that come before the config, and the setting's value. */
export function addressText(
  address: Address,
  spelling: Spelling,
): { lines: string[]; value: string } {
  const { isVariable, file, keys, parts, target } = address;
  const valueIn = (holder: string): string => (parts ? urlOf(address, holder) : at(holder, keys));
  if (isVariable && !file) return { lines: [], value: valueIn('process.env') };
  if (isVariable) {
    // As dotenv reads it: from the working folder, and below the variables that are set.
    const name = quoted(path.relative(process.cwd(), file!).replaceAll('\\', '/'));
    const lines = [
      importLine('{ existsSync, readFileSync }', 'node:fs', spelling.style),
      importLine('{ parseEnv }', 'node:util', spelling.style),
      '',
      `const text = existsSync(${name}) ? readFileSync(${name}, 'utf8').trim() : '';`,
      'const env = { ...parseEnv(text), ...process.env };',
    ];
    return { lines, value: valueIn('env') };
  }
  if (target.server === '') return { lines: [], value: spelling.literal(target.database) };
  const arrow = spelling.style.moduleSystem === 'esm' ? 'async () =>' : '() =>';
  const held = at(spelling.exportsOf(file!), keys);
  const body = parts
    ? `{\n    const login = ${held};\n    return ${urlOf(address, 'login')};\n  }`
    : held;
  return { lines: [], value: `${arrow} ${body}` };
}
