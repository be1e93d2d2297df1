// The test database has what `models` and `schema` gave the template, and loses what a test adds.
// When a statement fails for that reason, this says so, and names the setting that mends it.
import type { Sequelize } from 'sequelize';
import type { Scope } from '../../scope/scope';
import { currentScope } from '../../scope/stack';
import { realmState } from '../../support/realm-state';
import { storedColumns, type AnyModel } from './internals';
import { noteRefusedKey } from '../refused-keys';
import { catalogueOf } from './connection/catalogue';

interface QueryOptions {
  model?: AnyModel;
  instance?: { constructor: AnyModel };
}

type Query = (this: Sequelize, sql: unknown, options?: QueryOptions) => Promise<unknown>;

/** What follows in a message may be a value of any length. */
const MESSAGE_HEAD = 400;
const DDL = /^\s*(CREATE|ALTER|DROP|RENAME|DO)\b/i;
const MISSING = [
  /no such (table|column|function): (\S+)/,
  /has no (column) named (\S+)/,
  /(relation|column|type|function) "?([^"(]+).* does not exist/,
  /(Table) '(.+?)' doesn't exist/,
  /Unknown (column) '(.+?)'/,
];
const PRESENT = [
  /(table|index|view|trigger|relation|column|type|constraint) ["'`]?([^"'`\s]+).* already exists/i,
  /duplicate (column|key) name:? '?([^'\s]+)/i,
];

const state = realmState('schema-advice', () => ({
  changes: [] as { sql: string; scope: Scope }[],
  advice: new WeakMap<object, string>(),
  warned: new Set<string>(),
}));

function subjectOf(
  message: string,
  patterns: RegExp[],
): { kind: string; name: string } | undefined {
  const [, kind, name] = patterns.map((pattern) => pattern.exec(message)).find(Boolean) ?? [];
  if (!kind) return undefined;
  return { kind: kind.toLowerCase().replace('relation', 'table'), name: name.replace(/.*\./, '') };
}

/** The scope that the latest change to the schema which names this is undone with. */
function changedIn(name: string): Scope | undefined {
  return state.changes.findLast(({ sql }) => sql.split(/[\s"'`.,;()]/).includes(name))?.scope;
}

function whyMissing(
  message: string,
  sequelize: Sequelize,
  options: QueryOptions = {},
): string | undefined {
  const { kind, name } = subjectOf(message, MISSING) ?? {};
  if (!name) return undefined;
  const scope = changedIn(name);
  if (scope?.state === 'open') return undefined;
  if (scope) {
    return (
      `The ${kind} "${name}" was made in the ${scope.kind} "${scope.name}", and rolled back with it. ` +
      'Make it at the top of the file or in a top-level beforeAll, or have `models` or `schema` ' +
      'in factory-jest.config make it for all tests.'
    );
  }
  const own = options.model ?? options.instance?.constructor;
  // A value such as NaN, or a misspelt name in a `where`, is also taken for a column.
  const hasColumn = (model: AnyModel): boolean =>
    Object.values(storedColumns(model) ?? {}).some(
      ({ field }) => field?.toLowerCase() === name.toLowerCase(),
    );
  const model =
    kind === 'column'
      ? own && hasColumn(own) && own
      : Object.values(sequelize.models).find(
          ({ tableName }) => kind === 'table' && tableName === name,
        );
  if (!model) return undefined;
  return (
    `The model ${model.name} uses the ${kind} "${name}", which the test database lacks. If it is ` +
    'defined late, as by a session store, set `models` in factory-jest.config to a module that ' +
    'defines it too. If a migration or a hook makes it, set `schema`.'
  );
}

function whyPresent(message: string): string | undefined {
  const { kind, name } = subjectOf(message, PRESENT) ?? {};
  if (!name || changedIn(name)?.state === 'open') return undefined;
  return (
    `The test database had the ${kind} "${name}" before any hook ran, by default from sync(). Set ` +
    '`schema` in factory-jest.config to your migrations or to a function, and take that work out of the hook.'
  );
}

function advise(error: Error, sequelize: Sequelize, options?: QueryOptions): void {
  const message = String(error.message).slice(0, MESSAGE_HEAD);
  const missing = whyMissing(message, sequelize, options);
  const advice = missing ?? whyPresent(message);
  if (advice) state.advice.set(error, advice);
  // The application may swallow the error, and answer with no more than a 500.
  if (!missing || state.warned.has(missing)) return;
  state.warned.add(missing);
  console.warn(`factory-jest: ${missing}`);
}

/** What to do about an error that came of the test database's schema, if it did. */
export function schemaAdviceFor(error: object): string | undefined {
  return state.advice.get(error);
}

export function watchSchemaErrors({ prototype }: typeof Sequelize): void {
  const methods = prototype as unknown as { query: Query };
  const send = methods.query;
  methods.query = function query(sql, ...rest) {
    const scope = currentScope();
    const answer = send.call(this, sql, ...rest);
    if (!scope || scope.kind === 'probe') return answer;
    return answer.then(
      (result) => {
        if (typeof sql === 'string' && DDL.test(sql))
          state.changes.push({ sql, scope: scope.undoneWith });
        return result;
      },
      (error: unknown) => {
        if (typeof error === 'object' && error) {
          advise(error as Error, this, rest[0] ?? undefined);
          const { name, sql: refused } = error as Error & { sql?: string };
          if (name === 'SequelizeForeignKeyConstraintError' && refused)
            noteRefusedKey(scope, catalogueOf(this), refused);
        }
        throw error;
      },
    );
  };
}
