// Ways into a database that cannot be redirected. They are refused where they lead to the project's.
import { FactoryError } from '../../support/factory-error';
import { currentOwner } from '../drivers/owner';
import { isKeyword, tokensOf } from '../sql/tokens';
import { databaseAt } from '../sqlite/files';
import { syntax } from '../sqlite/syntax';
import { describeTarget, isCalled } from '../template/target';
import type { Target } from '../store/types';
import { hookState } from './hook-state';
import { mentionsIn } from './mentions';

type Method = (...args: unknown[]) => unknown;
/** Throws if those arguments lead to the project's database. */
type Check = (args: unknown[]) => void;

function refuse(way: string, find: (targets: Target[]) => Target | undefined): void {
  const { redirector } = hookState;
  if (!redirector || currentOwner() || redirector.isOwnWork?.()) return;
  const target = find(redirector.databases().map(({ target }) => target));
  if (!target && !redirector.undecided?.()) return;
  throw new FactoryError(
    target
      ? `factory-jest cannot redirect ${way}, which would open ${describeTarget(target)}. ` +
          'Give it `await testDatabaseUrl()` instead.'
      : `factory-jest cannot redirect ${way}, and nothing has said yet which database to keep it ` +
          'from. In factory-jest.config, set `databaseUrl`, or `models` to the module that makes ' +
          "your ORM's client, and have that make it first.",
  );
}

/** `location` is a path or a URI, in any form that a driver takes. */
export function refuseProjectFile(way: string, location: unknown): void {
  const file = databaseAt(location === undefined ? '' : String(location));
  if (file === ':memory:') return;
  refuse(way, (targets) => targets.find((target) => !target.server && isCalled(target, file)));
}

function refuseMention(way: string, text: string): void {
  const context = { before: '', isForClient: false, cwd: process.cwd() };
  refuse(way, (targets) => mentionsIn(text, targets, context)[0]?.target);
}

/** A refusal goes to the callback where there is one, as the driver's own errors do. */
function guard(owner: object, key: string, check: Check, then = (result: unknown) => result): void {
  const method = Reflect.get(owner, key) as Method | undefined;
  if (typeof method !== 'function') return;
  const value = new Proxy(method, {
    construct: (target, args, newTarget) => (
      check(args),
      Reflect.construct(target, args, newTarget)
    ),
    apply(target, self, args) {
      try {
        check(args);
      } catch (error) {
        const callback = args.find((arg) => typeof arg === 'function') as Method | undefined;
        if (!callback) throw error;
        queueMicrotask(() => callback.call(self, error));
        return self;
      }
      return then(target.apply(self, args));
    },
  });
  Object.defineProperty(owner, key, { value, configurable: true, writable: true });
}

interface PrismaOptions {
  datamodel?: string;
  env?: Record<string, string>;
  datasourceOverrides?: Record<string, string>;
}

function urlsOfPrisma({ datamodel = '', env = {}, datasourceOverrides = {} }: PrismaOptions) {
  const overrides = Object.values(datasourceOverrides);
  const urls = [...datamodel.matchAll(/\burl\s*=\s*(env\(\s*)?"([^"\n]*)"/g)];
  return overrides.length > 0 ? overrides : urls.map(([, call, text]) => (call ? env[text] : text));
}

/** For the addons of pg-native, Prisma's engine and libsql. */
export function guardAddon(addon: object): void {
  const { PQ } = addon as { PQ?: { prototype: object } };
  for (const key of PQ ? ['$connect', '$connectSync'] : []) {
    guard(PQ!.prototype, key, ([settings]) => {
      const hasName = /\bdbname\s*=|:\/\/[^/]*\/./.test(String(settings));
      const { PGDATABASE, PGUSER, USER } = process.env;
      refuseMention(
        'pg-native',
        hasName ? `${settings}` : `dbname=${PGDATABASE ?? PGUSER ?? USER}`,
      );
    });
  }
  guard(addon, 'QueryEngine', ([options]) => {
    refuseMention("Prisma's engine", urlsOfPrisma(options as PrismaOptions).join(' '));
  });
  for (const key of ['databaseOpen', 'databaseOpenWithSync', 'Database', 'connect']) {
    guard(addon, key, ([location]) => refuseProjectFile('libsql', location));
  }
}

const valuesIn = (args: unknown[]): unknown[] =>
  args.flatMap((arg) => (arg && typeof arg === 'object' ? Object.values(arg) : [arg]));

/** Tells whether a file's name is bound as a parameter. */
function checkAttach(sql: unknown, values: unknown[]): boolean {
  if (typeof sql !== 'string' || !/\battach\b/i.test(sql)) return false;
  const tokens = tokensOf(sql, syntax);
  let isBound = false;
  for (const [at, token] of tokens.entries()) {
    if (!isKeyword(token, 'attach') || (at > 0 && !isKeyword(tokens[at - 1], ';'))) continue;
    const start = at + (isKeyword(tokens[at + 1], 'database') ? 2 : 1);
    const [first, second, third] = tokens.slice(start, start + 3);
    const isQuoted = first?.kind === 'text' || first?.kind === 'name';
    const isParameter = !isQuoted && /^[?:@$]/.test(first?.value ?? '');
    if (!isKeyword(second, 'as') && !(isParameter && isKeyword(third, 'as'))) {
      throw new FactoryError(
        'factory-jest cannot tell which file this ATTACH opens. Give it as one string or parameter.',
      );
    }
    isBound ||= isParameter;
    const files = isParameter ? values.filter((value) => typeof value === 'string') : [first.value];
    for (const file of files) refuseProjectFile('ATTACH', file);
  }
  return isBound;
}

/** Keeps one SQLite connection, of whichever driver, from attaching or overwriting the project's file. */
export function guardAttach<Connection extends object>(connection: Connection): Connection {
  let bound: unknown;
  const guardStatement = (statement: unknown): unknown => {
    const sql = bound;
    for (const key of sql ? ['run', 'get', 'all', 'each', 'iterate', 'bind'] : []) {
      guard(statement as object, key, (args) => checkAttach(sql, valuesIn(args)));
    }
    return statement;
  };
  for (const key of ['run', 'get', 'all', 'each', 'map', 'exec', 'prepare']) {
    const check: Check = ([sql, ...rest]) => {
      bound = /attach/i.test(String(sql)) && checkAttach(sql, valuesIn(rest)) && sql;
    };
    guard(connection, key, check, key === 'prepare' ? guardStatement : undefined);
  }
  guard(connection, 'backup', (args) => {
    for (const file of args.filter((arg) => typeof arg === 'string'))
      refuseProjectFile('a backup', file);
  });
  return connection;
}
