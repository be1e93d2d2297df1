import type { Scope } from '../../scope/scope';

/** SQL that undoes what a scope did to the session and a rollback leaves alone. */
export class Cleanups {
  private steps: { scope: Scope; sql: string }[] = [];

  constructor(private readonly run: (sql: string) => Promise<unknown>) {}

  get isEmpty(): boolean {
    return this.steps.length === 0;
  }

  /** A new connection has nothing to undo. */
  clear(): void {
    this.steps = [];
  }

  add(scope: Scope, sql: string): void {
    if (!this.steps.some((step) => step.scope === scope && step.sql === sql)) {
      this.steps.push({ scope, sql });
    }
  }

  /** Runs the steps of the scopes that have ended, or all, last first. */
  async runDue(all = false): Promise<void> {
    const due = this.steps.filter(({ scope }) => all || scope.state !== 'open');
    this.steps = this.steps.filter((step) => !due.includes(step));
    for (const { sql } of due.reverse()) await this.run(sql);
  }
}
