// Narrows down which tables some statements can have written, so that only those are compared.
// It goes by words, and errs towards more: any mention of a name counts, even in a string.
import { plainName } from '../sql/mask';
import type { ParsedSql } from '../sql/parse';

/** A table or a sequence, and what writing to it sets off. */
export interface TableEffects {
  id: string;
  name: string;
  /** The ids of what any write may change too, such as its sequences and partitions. */
  follows: string[];
  /** The ids of the tables whose foreign keys act on an update or a delete. */
  cascades: string[];
  /** The source of what a write runs, such as triggers. Null if it cannot be read. */
  runs: string | null;
}

/** A view or a routine. Its source is null if it cannot be read. */
export interface ProgramEffects {
  name: string;
  source: string | null;
  isView: boolean;
}

/** What the catalogue says of how a write spreads. */
export interface Effects {
  tables: TableEffects[];
  programs: ProgramEffects[];
  /** The names of routines that a statement may run without naming them. */
  implicit?: string;
}

const CHANGES_ROWS = /^(?:insert|replace|update|delete|merge|truncate|with|copy|load)$/;
const CHANGES_NOTHING =
  /^(?:|select|values|table|copy|show|describe|desc|explain|begin|start|commit|end|rollback|abort|savepoint|release|set|reset|use)$/;
/** These count as writes elsewhere, but change rows only through the routines that they name. */
const RUNS_ROUTINES = /^(?:call|lock|unlock|listen|unlisten|notify|discard|deallocate)$/;
const WRITES = /\b(?:insert|replace|update|delete|merge)\b/i;
const REMOVES = /\b(?:replace|update|delete|merge)\b/;
const REACHES_ANY_TABLE = /\b(?:truncate|nextval|setval|next\s+value)\b/i;
const REACHES_ANYTHING = /\b(?:lo_\w+"?\s*\(|lowrite|(?:query|cursor)_to_xml|ts_stat|dblink)/i;
const DEFINES =
  /\b(?:execute|prepare|create|alter|drop|rename|refresh|grant|revoke|reassign|import|copy|comment\s+on)\b/i;

const wordsOf = (text: string): string[] => text.toLowerCase().match(/[a-z\d_]+/g) ?? [];
/** However a name is quoted, its longest run of plain characters is a word of the SQL. */
const keyOf = (name: string): string =>
  wordsOf(name).reduce((best, word) => (word.length > best.length ? word : best), '');

function byKey<Named extends { name: string }>(all: Named[]): Map<string, Named[]> {
  const groups = new Map<string, Named[]>();
  for (const named of all) {
    const key = keyOf(named.name);
    groups.set(key, [...(groups.get(key) ?? []), named]);
  }
  return groups;
}

/** What bears on a trace in some SQL. */
interface Reading {
  words: Set<string>;
  reachesAnything: boolean;
  reachesAnyTable: boolean;
  writes: boolean;
  defines: boolean;
}

const readingOf = (text: string): Reading => ({
  words: new Set(['', ...wordsOf(text)]),
  reachesAnything: REACHES_ANYTHING.test(text),
  reachesAnyTable: REACHES_ANY_TABLE.test(text),
  writes: WRITES.test(text),
  defines: DEFINES.test(text),
});

function indexOf(effects: Effects) {
  return {
    byId: new Map(effects.tables.map((table) => [table.id, table])),
    tables: byKey(effects.tables),
    programs: byKey(effects.programs),
    /** Of the schema's sources, which each trace would otherwise read again. */
    readings: new Map<string, Reading>(),
  };
}

/** Follows statements through one schema. */
class Trace {
  readonly written = new Set<string>();
  /** Those of them that more than a foreign key leads to. */
  readonly direct = new Set<string>();
  isInDoubt = false;
  private hasReachedAll = false;
  private readonly cascaded = new Set<string>();
  private readonly followed = new Map<ProgramEffects, boolean>();

  constructor(private readonly index: ReturnType<typeof indexOf>) {}

  statement(parsed: ParsedSql): void {
    const { sql, masked, verb, kind, tables, parts } = parsed;
    if (parts) return parts.forEach((part) => this.statement(part));
    if (kind === 'write' ? RUNS_ROUTINES.test(verb) : verb === 'with' || CHANGES_NOTHING.test(verb))
      return this.text(readingOf(sql), false);
    if (!CHANGES_ROWS.test(verb) || !tables) return void (this.isInDoubt = true);

    const keys = tables.map((name) => keyOf(plainName(name)));
    const { index } = this;
    this.isInDoubt ||= !keys.every((key) => index.tables.has(key) || index.programs.has(key));
    const onlyAdds = verb === 'insert' && !REMOVES.test(masked);
    for (const key of keys) this.word(key, true, !onlyAdds);
    // Only an insert is sure to name all that it changes in one place.
    this.text(readingOf(sql), verb !== 'insert');
  }

  text({ words, reachesAnything, reachesAnyTable }: Reading, writes: boolean): void {
    this.isInDoubt ||= reachesAnything;
    if (reachesAnyTable && !this.hasReachedAll) {
      this.hasReachedAll = true;
      for (const id of this.index.byId.keys()) this.table(id, true);
    }
    for (const word of words) this.word(word, writes, true);
  }

  private word(key: string, writes: boolean, removes: boolean): void {
    if (writes) for (const { id } of this.index.tables.get(key) ?? []) this.table(id, removes);
    for (const program of this.index.programs.get(key) ?? []) {
      const through = writes && program.isView;
      const before = this.followed.get(program);
      if (before === true || before === through) continue;
      this.followed.set(program, through);
      this.source(program.source, through);
    }
  }

  private source(source: string | null, writes: boolean): void {
    this.isInDoubt ||= source === null;
    if (!source || this.isInDoubt) return;
    const { readings } = this.index;
    if (!readings.has(source)) readings.set(source, readingOf(source));
    const reading = readings.get(source)!;
    if (reading.defines) this.isInDoubt = true;
    else this.text(reading, writes || reading.writes);
  }

  private table(id: string, removes: boolean, isCascade = false): void {
    const table = this.index.byId.get(id);
    if (!isCascade) this.direct.add(id);
    if (!table || (removes ? this.cascaded : this.written).has(id)) return;
    this.written.add(id);
    if (removes) this.cascaded.add(id);
    for (const other of table.follows) this.table(other, removes);
    if (removes) for (const other of table.cascades) this.table(other, true, true);
    this.source(table.runs, false);
  }
}

const indexes = new WeakMap<Effects, ReturnType<typeof indexOf>>();

/**
 * The ids of the tables and sequences that the statements may have changed. Gives nothing where
 * they may have changed anything, the schema included.
 */
export function writtenTables(
  effects: Effects,
  statements: ParsedSql[] | undefined,
  wasEmpty: (id: string) => boolean = () => false,
): Set<string> | undefined {
  if (!statements) return undefined;
  if (!indexes.has(effects)) indexes.set(effects, indexOf(effects));
  const trace = new Trace(indexes.get(effects)!);
  trace.text(readingOf(effects.implicit ?? ''), false);
  for (const statement of statements) if (!trace.isInDoubt) trace.statement(statement);
  if (trace.isInDoubt) return undefined;
  // A foreign key adds no row.
  return new Set([...trace.written].filter((id) => trace.direct.has(id) || !wasEmpty(id)));
}
