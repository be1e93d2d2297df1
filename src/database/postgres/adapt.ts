import { unfaithful } from '../errors';
import { captures, mentions, namePattern } from '../sql/mask';
import type { Kind } from '../sql/parse';
import { reword, type Statement } from '../rollback/statement';
import type { Cleanups } from '../rollback/cleanups';
import type { Context, Row } from '../rollback/engine';
import type { PostgresCounters } from './counters';
import type { SchemaFacts } from './schema-facts';
import { quoteText, syntax } from './syntax';

/** What adapting needs of the engine. */
interface PostgresEngine {
  readonly catalog: SchemaFacts;
  readonly cleanups: Cleanups;
  readonly sequences: PostgresCounters;
  exec(sql: string): Promise<unknown>;
  select(sql: string): Promise<Row[]>;
}

const ordinary = new Set(['select', 'insert', 'update', 'delete', 'with', 'values', 'merge']);
const special =
  /\b(?:now|transaction_timestamp|set_config|current_setting|nextval|setval|pg_\w*advisory_lock\w*)\s*\(|\bcurrent_timestamp\b/;
const clock =
  /(?<!\.|\b(?:from|join|as)\s+)\b(?:(now|transaction_timestamp)\s*\(\s*\)|(current_timestamp)\b(?:\s*(\(\s*\d\s*\)))?)|(?<=\(\s*\w+\s+from\s+)(?:(now)\s*\(\s*\)|(current_timestamp)\b(?!\s*\())/g;
const setLocal = new RegExp(
  String.raw`^\s*set\s+local\s+(time\s+zone|session\s+authorization|${namePattern})`,
  'dg',
);
const setConfig = /\bset_config\s*\(\s*('_*'|\$\d+)[^]*?,\s*(true|false|'_*'|\$\d+)\s*\)/dg;
const temporary = new RegExp(
  String.raw`^\s*create\s[^(]*?\btable\s+(?:if\s+not\s+exists\s+)?(${namePattern})[^]*\bon\s+commit\s+(drop|delete)`,
  'dg',
);
const cursor = new RegExp(String.raw`^\s*declare\s+(${namePattern})(?![^]*\bwith\s+hold\b)`, 'dg');

const as = (statement: Statement, kind: Kind): Statement => ({
  ...statement,
  parsed: { ...statement.parsed, kind },
});

/** The settings that a statement changes until its transaction ends. */
function localSettings({ parsed, values }: Statement): string[] {
  const valueOf = (text: string) =>
    String(text[0] === '$' ? (values as unknown[])[+text.slice(1) - 1] : text).replaceAll("'", '');
  const aliases: Record<string, string> = { 'time zone': 'timezone', schema: 'search_path' };
  return [
    ...captures(parsed, setLocal)
      .map(([name]) => name!.replaceAll('"', '').replace(/\s+/, ' ').toLowerCase())
      .map((name) => aliases[name] ?? name.replace(' ', '_')),
    ...captures(parsed, setConfig)
      .filter(([, isLocal]) => /^[ty1]|^on/i.test(valueOf(isLocal!)))
      .map(([name]) => valueOf(name!)),
  ];
}

/** SQL that ends whatever the statement starts and a commit would end. */
async function endingsOf(engine: PostgresEngine, statement: Statement): Promise<string[]> {
  const { parsed } = statement;
  const endings: string[] = [];
  for (const name of localSettings(statement).map(quoteText)) {
    const [{ value }] = await engine.select(`SELECT current_setting(${name}, true) AS value`);
    endings.push(`SELECT set_config(${name}, ${quoteText((value as string | null) ?? '')}, true)`);
  }
  for (const [table, action] of captures(parsed, temporary)) {
    if (/delete/i.test(action!))
      throw unfaithful('ON COMMIT DELETE ROWS needs real commits.', parsed.sql);
    endings.push(`DROP TABLE IF EXISTS pg_temp.${table!.replace(/^pg_temp\./i, '')}`);
  }
  for (const [name] of captures(parsed, cursor)) {
    const close = `BEGIN EXECUTE ${quoteText(`CLOSE ${name}`)}; EXCEPTION WHEN invalid_cursor_name THEN END`;
    endings.push(`DO ${quoteText(close)}`);
  }
  return endings;
}

/** `now()` is the start of the outer transaction. The application means the start of its own. */
async function withOwnClock(engine: PostgresEngine, statement: Statement, { holder }: Context) {
  const { masked, sql } = statement.parsed;
  const uses = [...masked.matchAll(clock)];
  if (uses.length === 0) return statement;
  const ask = "SELECT to_json(statement_timestamp()) #>> '{}' AS time";
  const time = holder.transaction?.timestamp ?? ((await engine.select(ask))[0].time as string);
  if (holder.transaction) holder.transaction.timestamp = time;
  // A subquery, because that keeps the name of the result's column.
  const text = uses.reduceRight((text, { index, 0: use, 3: precision = '' }) => {
    const value = `(SELECT '${time}'::timestamptz${precision} AS "${/\w+/.exec(use)![0]}")`;
    return text.slice(0, index) + value + text.slice(index + use.length);
  }, sql);
  return reword(statement, text, syntax);
}

function withOwnModes(statement: Statement, { holder: { transaction } }: Context): Statement {
  if (!transaction) return statement;
  const modes = { isolation: transaction.level, read_only: transaction.readOnly ? 'on' : 'off' };
  const text = Object.entries(modes).reduce(
    (sql, [mode, value]) =>
      sql
        .replace(
          new RegExp(String.raw`^\s*show\s+transaction[_\s]${mode}(\s+level)?`, 'i'),
          `SELECT '${value}' AS transaction_${mode}`,
        )
        .replace(
          new RegExp(String.raw`(?<![\w'.])current_setting\('transaction_${mode}'\)`, 'gi'),
          `(SELECT '${value}' AS current_setting)`,
        ),
    statement.parsed.sql,
  );
  return text === statement.parsed.sql ? statement : reword(statement, text, syntax);
}

export function isUsualWrite({ parsed }: Statement): boolean {
  return parsed.kind === 'write' && ordinary.has(parsed.verb) && !special.test(parsed.masked);
}

/** See `Engine.adapt`. */
export async function adaptForPostgres(
  engine: PostgresEngine,
  statement: Statement,
  context: Context,
): Promise<Statement | undefined> {
  const { verb, masked, sql } = statement.parsed;
  const { transaction } = context.holder;
  if (ordinary.has(verb)) {
    const isSpecial = special.test(masked);
    if (isSpecial)
      statement = withOwnModes(await withOwnClock(engine, statement, context), context);
    if (statement.parsed.kind === 'read') {
      const { writers } = engine.catalog.known ?? (await engine.catalog.read());
      if (writers.some((name) => mentions(sql, name))) statement = as(statement, 'write');
    }
    if (!isSpecial) return statement;
    if (/\bsetval\b/.test(masked)) engine.sequences.wereSet = true;
    if (/advisory_lock/.test(masked))
      engine.cleanups.add(context.scope, 'SELECT pg_advisory_unlock_all()');
    if (statement.parsed.kind === 'read' && /\b(?:set_config|nextval|setval)\b/.test(masked)) {
      statement = as(statement, 'setting');
    }
  } else if (verb === 'show') {
    return withOwnModes(statement, context);
  } else if (verb === 'listen') {
    throw unfaithful('Notifications are delivered only by a commit.', sql);
  } else if (
    ['notify', 'unlisten', 'fetch', 'move', 'close', 'deallocate', 'prepare', 'analyze'].includes(
      verb,
    )
  ) {
    if (/^\s*prepare\s+transaction\b/.test(masked))
      throw unfaithful('A prepared transaction outlives its test.', sql);
    if (verb === 'prepare') engine.cleanups.add(context.scope, 'DEALLOCATE ALL');
    return as(statement, 'setting');
  } else if (!transaction) {
    if (verb === 'vacuum' || /^\s*set\s+(?:local|constraints)\b/.test(masked)) return undefined;
    if (verb === 'lock') return statement;
    const online =
      /^\s*(?:(?:create|drop)\s+(?:unique\s+)?index|reindex\s+\w+)\s+(?=concurrently\b)/.exec(
        masked,
      );
    if (online) return reword(statement, online[0] + sql.slice(online[0].length + 12), syntax);
  }

  const endings = await endingsOf(engine, statement);
  if (endings.length === 0 && !/^\s*set\s+constraints\b/.test(masked)) return statement;
  const { send } = statement;
  return {
    ...statement,
    endsWithTransaction: statement.parsed.kind === 'setting',
    async send(...call) {
      const result = await send(...call);
      if (transaction) transaction.endings.push(...endings);
      else await engine.exec(endings.join('; '));
      return result;
    },
  };
}
