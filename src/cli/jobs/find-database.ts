// Lists where the loaded project holds the address of a database. No password leaves this process.
import fs from 'node:fs';
import path from 'node:path';
import { setTimeout as delay } from 'node:timers/promises';
import { parseEnv } from 'node:util';
import type { Target } from '../../database/store/types';
import { databaseAtUrl } from '../../database/url';
import { listings, valuesAmong } from '../../orm/orms';
import type { LoadedProject } from '../../project/prepare/loaded-project';

const PARTS = ['user', 'password', 'host', 'port', 'database'] as const;
type Parts = Partial<Record<(typeof PARTS)[number], string>>;

/** Where an address stands: among the variables, perhaps by a .env file, or within a module's exports. */
export interface Address {
  file?: string;
  isVariable: boolean;
  /** The keys that lead to a URL or a path, or to the object that has the parts of one. */
  keys: string[];
  /** The key of each part in that object. */
  parts?: Parts;
  /** What it leads to. Parts do not tell the dialect, which is then a guess. */
  target: Target;
}

const DOTENV_FILES = ['.env.test.local', '.env.test', '.env.local', '.env'];
const URL_START = /^(postgres(ql)?|mysql2?|mariadb):\/\/|^(sqlite3?|file):/;
const FILE_END = /\.(db|sqlite3?)$/;
/** A variable's name after its prefix, or a key of a driver's settings. */
const PART_NAMES: Record<keyof Parts, RegExp> = {
  user: /^user(_?name)?$/i,
  password: /^(pass(word)?|pwd)$/i,
  host: /^host(name)?$/i,
  port: /^port$/i,
  database: /^(database(_?name)?|db(_?name)?|name|)$/i,
};
const PREFIX =
  /^(.*?(?:DB|DATABASE|PG|POSTGRES(?:QL)?|MYSQL|MARIADB|SQL)(?:_TEST)?_?)(?:USER|HOST)/;
const DEEPEST = 4;
const PATIENCE_MS = 5000;

type Place = Pick<Address, 'file' | 'isVariable' | 'keys'>;

function ofText(place: Place, text: unknown, root: string): Address[] {
  if (typeof text !== 'string' || !(URL_START.test(text) || FILE_END.test(text))) return [];
  try {
    return [{ ...place, target: databaseAtUrl(text, root).target }];
  } catch {
    return [];
  }
}

function ofParts(
  place: Place,
  values: Map<string, unknown>,
  prefix: string,
  root: string,
): Address[] {
  const parts: Parts = {};
  for (const part of PARTS) {
    // For a database's name, `DB_NAME` is a better sign than `DB`.
    parts[part] = [...values.keys()]
      .filter(
        (key) => `${key}_`.startsWith(prefix) && PART_NAMES[part].test(key.slice(prefix.length)),
      )
      .filter((key) => /string|number/.test(typeof values.get(key)) && values.get(key) !== '')
      .sort((one, other) => other.length - one.length)[0];
  }
  if (!parts.database || !(parts.user || parts.host)) return [];
  const [host, port, database] = [parts.host, parts.port, parts.database].map((key) =>
    values.get(key!),
  );
  const url = `postgres://user@${host ?? 'localhost'}${port ? `:${port}` : ''}/${database}`;
  return ofText(place, url, root).map((found) => ({ ...found, parts }));
}

function ofVariables(variables: object, file: string | undefined, root: string): Address[] {
  const values = new Map(Object.entries(variables));
  const prefixes = new Set([...values.keys()].flatMap((name) => PREFIX.exec(name)?.[1] ?? []));
  const place = { file, isVariable: true };
  return [
    ...[...values].flatMap(([name, value]) => ofText({ ...place, keys: [name] }, value, root)),
    ...[...prefixes].flatMap((prefix) => ofParts({ ...place, keys: [] }, values, prefix, root)),
  ];
}

/** pg hides its password from a listing, and a getter may throw. */
function valuesOf(holder: object): Map<string, unknown> {
  const entries = [...Object.keys(holder), 'password'].flatMap((key): [string, unknown][] => {
    try {
      return [[key, Reflect.get(holder, key)]];
    } catch {
      return [];
    }
  });
  return new Map(entries);
}

/** The nearest come first. */
function* ofExports(file: string, exports: unknown, root: string): Generator<Address> {
  const seen = new Set<unknown>([process.env]);
  const queue: [string[], unknown][] = [[[], exports]];
  for (const [keys, value] of queue) {
    const place = { file, isVariable: false, keys };
    yield* ofText(place, value, root);
    if (Object(value) !== value || seen.has(value) || keys.length > DEEPEST) continue;
    seen.add(value);
    const values = valuesOf(value as object);
    yield* ofParts(place, values, '', root);
    for (const [key, inner] of values)
      if (!key.startsWith('_')) queue.push([[...keys, key], inner]);
  }
}

/** Those that the runner and its setup files give, and those of the usual .env files. */
function amongVariables(root: string): Address[] {
  const files = DOTENV_FILES.map((name) => path.join(root, name)).filter((file) =>
    fs.existsSync(file),
  );
  const read = (file: string): object => parseEnv(fs.readFileSync(file, 'utf8').trim());
  return [
    ...ofVariables({ ...process.env }, undefined, root),
    ...files.flatMap((file) => ofVariables(read(file), file, root)),
  ];
}

/** `file` is the module to look into, with those that it imports. Its clients are made to log in. */
export async function job({ root, modules }: LoadedProject, file?: string): Promise<Address[]> {
  if (!file) return amongVariables(root);
  const values = [...valuesAmong(modules.find((each) => each.file === file)?.exports)];
  const logins = listings.flatMap(({ adoption }) =>
    values.map((value) => adoption?.().clients?.logIn(value)),
  );
  await Promise.race([Promise.allSettled(logins), delay(PATIENCE_MS)]);
  // A module of settings is a better thing for the config to load than one that connects.
  return modules.toReversed().flatMap((each) => [...ofExports(each.file, each.exports, root)]);
}
