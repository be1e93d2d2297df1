// Turns a worker's files, blocks and tests into scopes.
import type { TestInfo } from '@playwright/test';
import { isHarmless } from '../../src/database/outside/harmless';
import { onStatement } from '../../src/database/statements';
import { historyOf } from '../../src/debug/history';
import { currentSession } from '../../src/project/session';
import type { Scope } from '../../src/scope/scope';
import { currentScope } from '../../src/scope/stack';
import type { BlockMark } from '../../src/setup/runner';
import { FactoryError } from '../../src/support/factory-error';
import { failuresOf } from '../failures';
import { TestFile } from '../test-file';
import type { Servers } from './servers';

export interface Block {
  mark?: BlockMark;
}

interface Level {
  kind: 'file' | 'block' | 'test';
  name: string;
  block?: Block;
  /** The block around it, unless that is the file. */
  parent?: Level;
  scope?: Scope;
  /** Playwright has begun on the block's `afterAll` hooks. It is left when something else begins. */
  isEnding?: boolean;
}

const MERGED =
  "A `test` from the mergeTests() of '@playwright/test' hides its blocks from factory-jest. " +
  "Import mergeTests from 'factory-jest/playwright'.";

const blocksOf = ({ titlePath }: TestInfo): string => `${titlePath.slice(1, -1).join('\n')}\n`;

/** Returns the step that stops watching, and tells whether anything was written. */
function watchWrites(): () => boolean {
  let hasWritten = false;
  const stop = onStatement(({ sql, dialect }) => (hasWritten ||= !isHarmless(sql, dialect)));
  return () => (stop(), hasWritten);
}

/** A synchronous driver has each test go real from its start, before it has done anything. */
function hasDoneNothing(scope: Scope): boolean {
  const isUnused =
    currentSession()!.plan!.explainFailures !== false &&
    !historyOf(scope) &&
    scope.undoneWith === scope;
  return scope.isUntouched() || (scope.kind === 'test' && isUnused);
}

function throwAll(failures: unknown[]): void {
  if (failures.length > 1) throw new AggregateError(failures, failures.join('\n\n'));
  if (failures.length > 0) throw failures[0];
}

export class Scopes {
  private readonly open: Level[] = [];
  private file: TestFile<Level> | undefined;
  /** The blocks around a hook that wrote and was not declared to us. Its rows last for the file. */
  private unseenHook: string | undefined;

  constructor(private readonly servers: Servers) {}

  /** Runs a test or a hook, with its fixtures. */
  async withinFile(info: TestInfo, run: () => Promise<void>): Promise<void> {
    await this.enterFile(info);
    if (this.open.length > 1) return run();
    const hasWritten = watchWrites();
    await run();
    if (hasWritten() && this.open.length === 1) this.unseenHook = blocksOf(info);
  }

  async enterBlock(block: Block, info: TestInfo): Promise<void> {
    await this.enterFile(info);
    await this.leaveEnded();
    await this.enter({ kind: 'block', name: '', block });
  }

  async endBlock(block: Block): Promise<void> {
    await this.leaveEnded();
    for (const level of this.open) level.isEnding ||= level.block === block;
  }

  async enterTest(info: TestInfo): Promise<void> {
    await this.enterFile(info);
    await this.leaveEnded();
    await this.servers.check();
    const isSerial = info.annotations.some(({ type }) => type === 'serial');
    const isKept = this.open.some(({ block }) => block?.mark === 'keepsRows');
    const hasLeftHook = this.unseenHook?.trim() && !blocksOf(info).startsWith(this.unseenHook);
    if ((isSerial && !isKept) || hasLeftHook) throw new FactoryError(MERGED);
    await this.enter({ kind: 'test', name: info.titlePath.slice(1).join(' ') });
  }

  /** `report` gets the lines about the test, if it has failed. */
  async leaveTest(info: TestInfo, report: (lines: string) => Promise<void>): Promise<void> {
    const level = this.open.at(-1)!;
    const hasFailed = info.status !== info.expectedStatus && info.status !== 'skipped';
    const failures = [
      ...(await this.leave(hasFailed)),
      ...(await failuresOf(() => this.servers.check())),
    ];
    if (hasFailed || failures.length > 0) await report(this.file!.failureLines(level));
    throwAll(failures);
  }

  /**
   * Has what a worker's fixture writes last as long as the fixture. Returns the step that takes up
   * the test again.
   */
  async stepOut(fixture: string): Promise<() => Promise<void>> {
    const levels = [...this.open];
    if (levels.every(({ scope }) => hasDoneNothing(scope!))) {
      await this.leaveAll();
      return async () => {
        for (const level of levels) await this.enter(level);
      };
    }
    const hasWritten = watchWrites();
    return async () => {
      // In a setup project, nothing is undone.
      if (!hasWritten() || !currentScope()!.undoneWith.isInside(levels[0].scope!.parent!)) return;
      throw new FactoryError(
        `The worker's fixture "${fixture}" wrote to the database after a hook or another fixture ` +
          'had used it, so its rows would be undone with theirs. Give it `auto: true`.',
      );
    };
  }

  async leaveAll(): Promise<void> {
    const failures: unknown[] = [];
    while (this.open.length > 0) failures.push(...(await this.leave()));
    throwAll(failures);
  }

  private async enterFile({ titlePath: [name] }: TestInfo): Promise<void> {
    if (this.open[0]?.name === name) return;
    this.unseenHook = undefined;
    await this.leaveAll();
    await this.enter({ kind: 'file', name });
  }

  private async leaveEnded(): Promise<void> {
    while (this.open.at(-1)?.isEnding) throwAll(await this.leave());
  }

  private async enter(level: Level): Promise<void> {
    const { kind, name, block } = level;
    await this.servers.tell('begin');
    level.parent = this.open.slice(1).at(-1);
    this.open.push(level);
    if (block?.mark) this.file!.mark(block.mark, level);
    if (kind === 'file') this.file = new TestFile<Level>(name, ({ parent }) => parent);
    else await this.file!.enter(kind, level, name);
    level.scope = currentScope();
  }

  private async leave(hasFailed = false): Promise<unknown[]> {
    const level = this.open.pop()!;
    // Where rows are kept, so is work that is still running.
    await this.servers.tell(level.scope?.undoneWith === level.scope ? 'end' : 'keep');
    return failuresOf(() =>
      level.kind === 'file' ? this.file!.end() : this.file!.leave(level, hasFailed),
    );
  }
}
