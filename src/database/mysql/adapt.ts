import { unfaithful, type IsolationError } from '../errors';
import { captures, mentions, namePattern } from '../sql/mask';
import { reword, type Result, type Statement } from '../rollback/statement';
import type { Level } from '../rollback/simulation/transaction';
import type { Cleanups } from '../rollback/cleanups';
import type { Context, Row } from '../rollback/engine';
import type { MysqlCounters } from './counters';
import { syntax } from './syntax';

/** What adapting needs of the engine. */
interface MysqlEngine {
  defaultLevel: Level;
  readonly cleanups: Cleanups;
  readonly counters: MysqlCounters;
  readonly writers: readonly string[];
  attempt(sql: string): Promise<Row[]>;
  select(sql: string): Promise<Row[]>;
  signal(state: string, number: number, message: string): Promise<void>;
  emptyResult(): Result;
}

const commits =
  /^[\s(]*(?:alter|create|drop|rename|grant|revoke|lock|xa|analyze|optimize|repair|check|flush|reset|install|uninstall|set\s+password)\b/;
const table = (start: string) => new RegExp(String.raw`^\s*${start}\s+(${namePattern})`, 'dg');
const createsIfMissing = table(String.raw`create\s+table\s+if\s+not\s+exists`);
const dropsIfPresent = new RegExp(
  String.raw`^\s*drop\s+table\s+if\s+exists\s+(${namePattern})[\s;]*$`,
  'dg',
);
const createsTemporary = table(
  String.raw`create\s+(?:or\s+replace\s+)?temporary\s+table(?:\s+if\s+not\s+exists)?`,
);
const assigned =
  /(?:^\s*set|,)\s+(?:(?:session|local)\s+|@@(?:session\.|local\.)?)?(@?\w+)\s*:?=|,(@?\w+)\s*:?=|(@\w+)\s*:=/dg;
const noSuchTable = 1146;
let saved = 0;

export function wouldCommit(sql: string): IsolationError {
  return unfaithful(
    'On MySQL and MariaDB this statement commits, which would keep the test’s rows.',
    sql,
  );
}

function exists(engine: MysqlEngine, name: string): Promise<boolean> {
  return engine.attempt(`SELECT 1 FROM ${name} LIMIT 0`).then(
    () => true,
    (error: { errno?: number }) => (error.errno === noSuchTable ? false : Promise.reject(error)),
  );
}

/** Holder variables survive a rollback, so each is put back when the scope ends. */
async function keepVariables(engine: MysqlEngine, { parsed }: Statement, { scope }: Context) {
  const names = captures(parsed, assigned).map((groups) => groups.find(Boolean)!.toLowerCase());
  if (/^\s*set\s+(?:names|char)/.test(parsed.masked)) {
    names.push('character_set_client', 'character_set_results', 'collation_connection');
  }
  for (const name of names.filter((name) => parsed.verb === 'set' || name[0] === '@')) {
    const variable = name[0] === '@' ? name : `@@SESSION.${name}`;
    const copy = `@factory_jest_${++saved}`;
    // An unknown variable is for the statement itself to complain of.
    await engine.attempt(`SET ${copy} = ${variable}`).then(
      () => engine.cleanups.add(scope, `SET ${variable} = ${copy}`),
      () => undefined,
    );
  }
}

/** `DELETE` does the same without a commit, given the refusal and the new start of the ids. */
async function truncate(engine: MysqlEngine, statement: Statement, context: Context) {
  const { sql, tables: [name] = [] } = statement.parsed;
  if (context.holder.transaction || !name) throw wouldCommit(sql);
  const text = `'${name.split('.').at(-1)!.replaceAll('`', '').replace(/['\\]/g, '\\$&')}'`;
  const [{ referenced, triggered }] = await engine.select(`SELECT
    @@foreign_key_checks AND EXISTS (SELECT 1 FROM information_schema.referential_constraints
      WHERE constraint_schema = DATABASE() AND referenced_table_name = ${text} AND table_name <> ${text}) AS referenced,
    EXISTS (SELECT 1 FROM information_schema.triggers
      WHERE event_object_schema = DATABASE() AND event_object_table = ${text} AND event_manipulation = 'DELETE') AS triggered`);
  if (Number(referenced)) {
    await engine.signal(
      '42000',
      1701,
      'Cannot truncate a table referenced in a foreign key constraint',
    );
  }
  if (Number(triggered)) throw wouldCommit(sql);
  return {
    ...reword(statement, `DELETE FROM ${name}`, syntax),
    async send(...call: Parameters<Statement['send']>) {
      const [{ checks }] = await engine.select('SELECT @@foreign_key_checks AS checks');
      await engine.select('SET foreign_key_checks = 0');
      await statement
        .send(...call)
        .finally(() => engine.select(`SET foreign_key_checks = ${Number(checks)}`));
      await engine.counters.restart(name);
      return engine.emptyResult();
    },
  };
}

export function isUsualWrite({ parsed: { tables, verb, masked } }: Statement): boolean {
  return tables !== undefined && verb !== 'truncate' && !masked.includes('@');
}

/** See `Engine.adapt`. */
export async function adaptForMysql(
  engine: MysqlEngine,
  statement: Statement,
  context: Context,
): Promise<Statement | undefined> {
  const { parsed } = statement;
  const { verb, masked, sql } = parsed;
  const as = (kind: 'setting' | 'write') => ({ ...statement, parsed: { ...parsed, kind } });
  if (verb === 'truncate') return truncate(engine, statement, context);
  if (masked.includes('@') || verb === 'set') {
    if (/\bautocommit\s*:?=\s*(?:0|off|false)/.test(masked)) throw wouldCommit(sql);
    const level =
      /^\s*set\s+session\s+transaction\s+isolation\s+level\s+(serializable|\w+ \w+)/.exec(masked);
    if (level) engine.defaultLevel = level[1] as Level;
    await keepVariables(engine, statement, context);
  }
  if (parsed.tables) return statement;
  if (parsed.kind === 'read') {
    if (masked.includes('get_lock')) engine.cleanups.add(context.scope, 'DO RELEASE_ALL_LOCKS()');
    return engine.writers.some((name) => mentions(sql, name)) ? as('write') : statement;
  }

  const [[temporary] = []] = captures(parsed, createsTemporary);
  if (temporary) engine.cleanups.add(context.scope, `DROP TEMPORARY TABLE IF EXISTS ${temporary}`);
  if (temporary || /^\s*drop\s+temporary\b/.test(masked)) return as('setting');
  if (verb === 'unlock') return undefined;
  if (!commits.test(masked)) return statement;
  // Even DDL with nothing to do would commit the application's own transaction.
  if (!context.holder.transaction) {
    const [[created] = []] = captures(parsed, createsIfMissing);
    const [[dropped] = []] = captures(parsed, dropsIfPresent);
    if (created ? await exists(engine, created) : dropped && !(await exists(engine, dropped)))
      return undefined;
  }
  throw wouldCommit(sql);
}
