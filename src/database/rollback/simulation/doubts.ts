import type { Scope } from '../../../scope/scope';
import type { PlainTables } from '../../commit/plain-tables';
import { excerpt, unfaithful } from '../../errors';
import { mentions, plainName } from '../../sql/mask';
import type { ParsedSql } from '../../sql/parse';
import { titleOf } from '../../work/leftovers';
import { isWrite } from '../history';
import type { OuterTransaction } from '../outer-transaction';
import type { Detour, Sending } from '../pinned-connection';
import { fingerprint } from '../replay';
import type { Result, Statement } from '../statement';
import type { Holder } from './transaction';

interface Setting {
  readonly holder: Holder;
  readonly text: string;
  readonly isLocal: boolean;
}

/** Where committing is ruled out, speaks up about what the simulation is known to get wrong. */
export class Doubts implements Detour {
  /** The last setting of each form, whatever its value. */
  private readonly latest = new Map<string, Setting>();
  private readonly own = new WeakMap<Holder, Map<string, string>>();
  private readonly checked = new WeakSet<ParsedSql>();
  private readonly warned = new Set<string>();

  constructor(
    private readonly outer: OuterTransaction,
    private readonly tables: PlainTables,
  ) {}

  async run({ scope, holder, statement, rolledBack }: Sending): Promise<Result> {
    const { parsed } = statement;
    if (parsed.kind === 'setting' || parsed.masked.includes('set_config')) {
      this.noteSetting(holder, statement);
    } else if (parsed.kind === 'read' || parsed.kind === 'write') {
      this.refuseOthersSettings(holder, parsed);
      this.refuseUncommitted(parsed);
    }
    const result = await rolledBack();
    if (parsed.tables && scope.kind !== 'probe' && !this.checked.has(parsed))
      await this.warn(scope, parsed);
    return result;
  }

  private noteSetting(holder: Holder, { parsed, values }: Statement): void {
    const form = parsed.masked.replace(/'_*'|\b\d+\b/g, '');
    const text = fingerprint([parsed.sql, values]);
    this.latest.set(form, { holder, text, isLocal: holder.transaction !== undefined });
    this.own.set(holder, (this.own.get(holder) ?? new Map<string, string>()).set(form, text));
  }

  private refuseOthersSettings(holder: Holder, { sql }: ParsedSql): void {
    for (const [form, text] of this.own.get(holder) ?? []) {
      const latest = this.latest.get(form)!;
      if (latest.text === text || (latest.isLocal && !latest.holder.transaction)) continue;
      throw unfaithful('Two connections at once have different values of one setting.', sql);
    }
  }

  private refuseUncommitted({ masked, sql }: ParsedSql): void {
    if (!this.outer.engine.rules.seesOnlyCommits?.test(masked)) return;
    const written = this.outer.history.entries
      .filter(isWrite)
      .flatMap(({ statement }) => statement.parsed.tables ?? []);
    if (written.some((table) => mentions(sql, plainName(table)))) {
      throw unfaithful('A full-text search finds committed rows only.', sql);
    }
  }

  /** Most tests never look at such a value, so they go on passing. */
  private async warn(scope: Scope, parsed: ParsedSql): Promise<void> {
    this.checked.add(parsed);
    for (const { what, differs } of await this.tables.irregularitiesOf(parsed)) {
      if (!differs || this.warned.has(what)) continue;
      this.warned.add(what);
      console.warn(
        `factory-jest: in ${titleOf(scope)}, ${what} ${differs}, unlike with real commits. If that ` +
          `matters, call useRealTransactions().\n  statement  ${excerpt(parsed.sql)}`,
      );
    }
  }
}
