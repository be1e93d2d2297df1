import type { Scope } from '../../scope/scope';
import type { Engine } from '../rollback/engine';
import { mask, plainName } from '../sql/mask';
import type { ParsedSql } from '../sql/parse';
import { isAboutRows, isConstant, whyNotPlainSql } from './plain-sql';

/** What the catalogue shows that keeps some use of a table from being plain. */
export interface Irregularity {
  /** The table or view, in lower case. */
  name: string;
  /** Any use, any write, an insert that leaves `column` to its default, or an update of others. */
  on: 'use' | 'write' | 'default' | 'update' | 'cascade';
  what: string;
  column: string | null;
  /** If given, it counts only when this SQL is not constant. */
  expression: string | null;
  /** Set where the rollback is known to give it other values than real commits do. */
  differs: string | null;
}

const names = /'_*'|"_*"|[\w$]+/g;

function namesIn({ sql, masked }: ParsedSql, from = 0, to = masked.length): string[] {
  return [...masked.slice(from, to).matchAll(names)]
    .filter(([name]) => name[0] !== "'")
    .map(({ 0: name, index }) => plainName(sql.slice(from + index, from + index + name.length)));
}

/** Whether an insert gives a column a value in each of its rows. */
function givesValue(parsed: ParsedSql, column: string): boolean {
  const { masked } = parsed;
  const list = /^[^(]*\(([^()]*)\)\s*(?:values?|select)\b/d.exec(masked);
  const position = list ? namesIn(parsed, ...list.indices![1]!).indexOf(column) : -1;
  if (!list || position < 0) return false;
  let [depth, at] = [0, 0];
  for (const [token] of masked.slice(list[0].length).matchAll(/[()[\],]|\bdefault\b/g)) {
    if (token === 'default' && (depth !== 1 || at === position)) return false;
    if (token === ',') at = depth === 0 ? 0 : at + Number(depth === 1);
    else if (token !== 'default') depth += '(['.includes(token) ? 1 : -1;
  }
  return true;
}

function applies({ name, on, column }: Irregularity, parsed: ParsedSql): boolean {
  const { masked, verb, tables = [] } = parsed;
  if (!tables.some((table) => plainName(table) === name)) return false;
  if (on === 'write') return true;
  if (on === 'cascade') return verb !== 'insert' || /\bupdate\b/.test(masked);
  if (on === 'default') {
    const inserts = /\b(?:insert|replace)\b(?!\s*\()/.test(masked);
    return inserts ? !givesValue(parsed, column!) : /\bdefault\b/.test(masked);
  }
  return verb === 'update' && !namesIn(parsed, 0, masked.search(/\bwhere\b|$/)).includes(column!);
}

/** Tells which statements are plain, by their text and by the tables that they use. */
export class PlainTables {
  private irregular: Irregularity[] | undefined;
  private verdicts = new WeakMap<ParsedSql, string | false>();
  private readonly changedIn = new WeakSet<Scope>();

  constructor(private readonly engine: Engine) {}

  /** The schema may differ from now on, and again once the scope has been undone. */
  noteSchemaChange(scope: Scope): void {
    this.forget();
    if (this.changedIn.has(scope)) return;
    this.changedIn.add(scope);
    scope.onLeave(() => this.forget());
  }

  /** False for a statement that is known to be plain. It needs no connection. */
  knownReason(parsed: ParsedSql): string | false | undefined {
    return this.verdicts.get(parsed);
  }

  /** Says why a statement is not plain. The pinned connection has to be ready. */
  async reasonFor(parsed: ParsedSql): Promise<string | false> {
    let reason = whyNotPlainSql(parsed, this.engine.plain) ?? false;
    if (!reason && (isAboutRows(parsed) || parsed.tables)) {
      reason = (await this.irregularitiesOf(parsed))[0]?.what ?? false;
    }
    this.verdicts.set(parsed, reason);
    return reason;
  }

  async irregularitiesOf(parsed: ParsedSql): Promise<Irregularity[]> {
    const irregular = (this.irregular ??= await this.read());
    const used = irregular.some(({ on }) => on === 'use') ? new Set(namesIn(parsed)) : undefined;
    return irregular.filter((one) =>
      one.on === 'use' ? used!.has(one.name) : applies(one, parsed),
    );
  }

  forget(): void {
    this.irregular = undefined;
    this.verdicts = new WeakMap();
  }

  private async read(): Promise<Irregularity[]> {
    const { plain, syntax } = this.engine;
    const rows = await this.engine.select(plain.irregularities);
    // A driver may give the catalogue's text as a buffer.
    const found = rows
      .map((row) => Object.entries(row).map(([key, value]) => [key, value && String(value)]))
      .map((entries) => Object.fromEntries(entries) as Irregularity)
      .filter(({ expression }) => !expression || !isConstant(mask(expression, syntax), plain));
    if (!found.some(({ on }) => on === 'write')) return found;

    // Deleting or updating a row may reach the rows that refer to it.
    const keys = (await this.engine.dependencies()).filter(({ kind }) => kind === 'key');
    const reached = new Map(found.filter(({ on }) => on === 'write').map((one) => [one.name, one]));
    for (const [child, one] of reached) {
      for (const { name, parent = '' } of keys) {
        if (name !== child || reached.has(parent)) continue;
        reached.set(parent, one);
        found.push({ ...one, name: parent, on: 'cascade', differs: null });
      }
    }
    return found;
  }
}
