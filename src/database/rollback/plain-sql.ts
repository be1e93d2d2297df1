// The short list of what is known to be the same inside a transaction as with real commits.
import type { ParsedSql } from '../sql/parse';

/** One database's part of the list. Each pattern is tried on masked SQL. */
export interface PlainSql {
  /** Statements other than queries and changes of rows that are plain as a whole. */
  readonly statements: RegExp;
  /** What keeps a query or a change of rows from being plain. */
  readonly exceptions: RegExp;
  /** Further built-in functions whose result depends on their arguments alone. */
  readonly functions: Set<string>;
  /** Whether the clock stands still inside a transaction. */
  readonly freezesClock?: boolean;
  /** Statements that leave something on their connection, or take it away: a setting, a lock. */
  readonly sessionState: RegExp;
  /** Those of them that change no statement's result. */
  readonly tuning?: RegExp;
  /** A query for the rows of `Irregularity`. */
  readonly irregularities: string;
  /** A query for the `name` and `parent` of each table that has a foreign key, in lower case. */
  readonly references: string;
}

export const words = (list: string): Set<string> => new Set(list.split(/\s+/));

const rowVerbs = words('select with values insert replace update delete');
const keywords = words(`all and any array as between by case conflict distinct else except exists
  filter from group having in index intersect is join lateral like limit materialized not offset on
  or over returning row select set some then union using value values when where`);
const pureFunctions = words(`abs avg cast ceil ceiling char_length coalesce concat concat_ws convert
  count decimal dense_rank extract first_value floor greatest group_concat hex if ifnull instr lag
  last_value lead least left length lower lpad ltrim max md5 min mod nullif numeric position pow
  power rank replace right round row_number rpad rtrim sign sqrt substr substring sum trim upper
  varchar`);
/** They give another result each time, and change nothing. */
const changingFunctions = words(`clock_timestamp connection_id curdate curtime current_timestamp
  date datetime gen_random_uuid julianday now pg_backend_pid rand random randomblob strftime sysdate
  time unix_timestamp unixepoch utc_timestamp uuid`);

const clock =
  /\b(?:current_(?:timestamp|date|time)|localtime(?:stamp)?|utc_(?:timestamp|date|time))\b/;
const beforeBracket = /("_*"|(?<![\w$])[\w$]+)\s*\(/g;
/** A table's or an alias's list of columns, and a type's size, are no calls. */
const beforeList = /(?:\binto|\bas|::)\s*(?:(?:"_*"|[\w$]+)\.)?$/;
const inOtherSchema = /(?<!\bpg_catalog\s*)\.\s*$/;
const LOOK_BACK = 100;

/** The functions that masked SQL calls. One of another schema has a dot before its name. */
function callsIn(masked: string): string[] {
  return [...masked.matchAll(beforeBracket)].flatMap(({ 1: name, index }) => {
    const before = masked.slice(Math.max(0, index - LOOK_BACK), index);
    if (beforeList.test(before)) return [];
    return inOtherSchema.test(before) ? `.${name}` : name;
  });
}

/**
 * The first function that masked SQL calls and that may depend on more than its arguments. To be
 * pure, its exact name has to be listed, and not be among those that the application has `defined`.
 */
function impureCall(
  masked: string,
  plain: PlainSql,
  defined?: Set<string>,
  allowed?: Set<string>,
): string | undefined {
  const lists = [keywords, pureFunctions, plain.functions, allowed];
  return callsIn(masked).find(
    (name) => defined?.has(name) || !lists.some((list) => list?.has(name)),
  );
}

/** Whether an expression of the schema, a default say, gives the same whenever it is evaluated. */
export function isConstant(masked: string, plain: PlainSql, defined: Set<string>): boolean {
  return !clock.test(masked) && !impureCall(masked, plain, defined, words('nextval'));
}

export function isAboutRows({ verb }: ParsedSql): boolean {
  return rowVerbs.has(verb);
}

/** Says what in a statement's own text is not on the list. */
export function whyNotPlainSql(
  parsed: ParsedSql,
  plain: PlainSql,
  defined?: Set<string>,
): string | undefined {
  const { sql, masked, verb, kind, tables, parts } = parsed;
  if (parts) return 'several statements in one';
  if (kind === 'begin') return 'a transaction';
  if (!isAboutRows(parsed)) {
    const isPlain = verb === '' || plain.statements.test(masked.trimStart());
    return isPlain ? undefined : `the statement ${verb.toUpperCase()}`;
  }
  if (kind === 'write' && !tables) return 'a write to several tables, or a new one';
  const exception = plain.exceptions.exec(masked);
  if (exception) return `the use of ${exception[0].trim().toUpperCase()}`;

  const mayVary = kind === 'read' && !plain.freezesClock;
  const call = impureCall(masked, plain, defined, mayVary ? changingFunctions : undefined);
  if (call) return /^\w/.test(call) ? `the function ${call.slice(0, 64)}()` : 'a function';
  const readsClock = clock.test(masked) || (plain.freezesClock && /'now'/i.test(sql));
  return readsClock && !mayVary ? 'the database’s clock' : undefined;
}

/** Whether a statement may leave something on its connection, in a function or a procedure too. */
export function mayChangeSession(parsed: ParsedSql, plain: PlainSql): boolean {
  const { masked, verb, parts } = parsed;
  if (parts || verb === 'call' || verb === 'do' || plain.sessionState.test(masked)) return true;
  return isAboutRows(parsed) && !!impureCall(masked, plain, undefined, changingFunctions);
}

export function mayChangeSchema({ kind, tables, verb }: ParsedSql): boolean {
  return kind === 'write' && !tables && verb !== 'pragma' && verb !== 'refresh';
}
