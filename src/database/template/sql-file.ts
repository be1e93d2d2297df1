// Reads a file of SQL, such as a migration or a dump, as the database's own client would.
import { FactoryError } from '../../support/factory-error';
import { isArchive, scriptOf, withInserts } from '../postgres/dump-file';
import { mask, type Syntax } from '../sql/mask';
import { parseSql } from '../sql/parse';

export interface FileStatement {
  sql: string;
  line: number;
  /** The errors, by their codes, that only say that this server is not the one that was dumped. */
  harmless: string[];
}

/** What dbmate, goose, sql-migrate and node-pg-migrate put before each half of a migration. */
const HALF =
  /^(?=[ \t]*--[ \t-]*(?:(?:migrate:|\+goose |\+migrate )(?:up|down)|(?:up|down)[ \t]+migration)\b)/im;
const DOWN = /^[ \t]*--[ \t-]*((migrate:|\+goose |\+migrate )down|down[ \t]+migration)\b/i;
/** MariaDB's dumps open with a word to its own client. */
const SANDBOX_MODE = /^\/\*M?!999999\\-.*/;

// The rest match masked SQL.
/** A line for the client, and not for the server. */
const CLIENT_LINE = /^[ \t]*(?:delimiter[ \t]+(?=\S+[ \t]*$)|\\(?=[a-z])).*$/gm;
const HARMLESS_CLIENT_LINE = /^\\(restrict|unrestrict|echo|set ON_ERROR_STOP)\b/;
/** The template stands in for whichever database a file makes and enters. */
const ENTERS_DATABASE = /^(use\s|\\c(onnect)?\s)/i;
const LEFT_OUT =
  /^((create|drop)\s+database|alter\s+database\s+\S+\s+(owner|character|default)|set\s+@@(global\.gtid_purged|session\.sql_log_bin))\b/;
const CHANGES_DATABASE = /^(alter\s+database|(comment|grant|revoke)\b.*\son\s+database)\b/s;
/** Only a privileged role may name another as the definer. */
const DEFINER =
  /(?<=^\s*create\s+(?:or\s+replace\s+)?(?:algorithm\s*=\s*\w+\s+)?)definer\s*=\s*\S+/;

const [NO_SUCH_ROLE_OR_SETTING, NOT_ALLOWED, SCHEMA_EXISTS] = ['42704', '42501', '42P06'];
const HARMLESS: [RegExp, string[]][] = [
  [
    /^(grant|revoke|alter\s+default\s+privileges|alter\s.*\sowner\s+to)\s/s,
    [NO_SUCH_ROLE_OR_SETTING],
  ],
  [/^(alter\s+default\s+privileges|alter\s.*\sowner\s+to|comment\s+on)\s/s, [NOT_ALLOWED]],
  [/^set\s+transaction_timeout\b/, [NO_SUCH_ROLE_OR_SETTING]],
  [/^create\s+schema\s+public\b/, [SCHEMA_EXISTS]],
];

/** Where each statement and each line for the client starts and ends. */
function* rangesOf(text: string, masked: string, syntax: Syntax): Generator<[number, number]> {
  let [start, delimiter] = [0, ';'];
  for (const { index: end, 0: line } of [
    ...masked.matchAll(CLIENT_LINE),
    { index: text.length, 0: '' },
  ]) {
    if (delimiter === ';') {
      const script = parseSql(text.slice(start, end), syntax);
      for (const { sql } of script.parts ?? [script]) {
        start = text.indexOf(sql, start);
        yield [start, (start += sql.length)];
      }
    } else {
      for (const { length } of masked.slice(start, end).split(delimiter)) {
        yield [start, start + length];
        start += length + delimiter.length;
      }
    }
    start = end + line.length;
    if (line.includes('delimiter')) delimiter = line.trim().split(/\s+/)[1];
    else yield [end, start];
  }
}

function decode(bytes: Uint8Array, name: string): string {
  try {
    return new TextDecoder('utf-8', { fatal: true }).decode(bytes).replace(/\r\n?/g, '\n');
  } catch {
    throw new FactoryError(`${name} is not in UTF-8. Save it in that encoding.`);
  }
}

/** The half that undoes a migration may come first. Its lines stay, empty, for the others' numbers. */
function withoutDown(text: string): string {
  const isDown = (part: string): boolean => DOWN.test(part.split('\n', 1)[0]);
  return text
    .split(HALF)
    .map((part) => (isDown(part) ? part.replace(/[^\n]+/g, '') : part))
    .join('');
}

/** `name` is the file's, for messages. */
export function statementsOf(bytes: Uint8Array, name: string, syntax: Syntax): FileStatement[] {
  const script = decode(isArchive(bytes) ? scriptOf(bytes, name) : bytes, name);
  const text = withoutDown(withInserts(script).replace(SANDBOX_MODE, ''));
  const masked = mask(text, syntax);
  const statements: FileStatement[] = [];
  const entered = new Set<string>();
  let [line, counted] = [1, 0];
  for (const [start, end] of rangesOf(text, masked, syntax)) {
    const first = masked.slice(start, end).search(/[^\s;]/);
    if (first < 0) continue;
    line += text.slice(counted, (counted = start + first)).split('\n').length - 1;
    const words = masked.slice(counted, end);
    const written = text.slice(counted, end).replace(/[\s;]*$/, '');
    const refusal = (reason: string): Error => new FactoryError(`${name}:${line} ${reason}`);

    if (ENTERS_DATABASE.test(words)) {
      if (entered.add(written).size > 1) throw refusal('enters a second database. Dump only one.');
    } else if (/^\\[a-z]/.test(words)) {
      if (!HARMLESS_CLIENT_LINE.test(written))
        throw refusal("is a command of psql's. Run this file with `schema: { command }`.");
    } else if (/^copy\s.*\sfrom\s+stdin\b/s.test(words)) {
      throw refusal(
        "has rows that are cut short, or not in COPY's text format as pg_dump writes it.",
      );
    } else if (!LEFT_OUT.test(words)) {
      if (CHANGES_DATABASE.test(words))
        throw refusal(
          'changes a database by its name. Do that to the configured database, from which the template takes it.',
        );
      const { index = 0, 0: definer = '' } = DEFINER.exec(masked.slice(start, end)) ?? {};
      const sql =
        text.slice(start, start + index) + text.slice(start + index + definer.length, end);
      const harmless = HARMLESS.flatMap(([pattern, codes]) => (pattern.test(words) ? codes : []));
      statements.push({ sql: sql.replace(/^(\s*--.*)*\s*/, ''), line, harmless });
    }
  }
  return statements;
}
