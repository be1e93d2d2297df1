import { quietBeforeEnd, quietBeforeInnerScope } from '../src/database/work/under-way';
import { failureLines } from '../src/debug/failure-lines';
import { startHistory } from '../src/debug/history';
import { isOn } from '../src/debug/variables';
import { currentSession } from '../src/project/session';
import { prepareScope } from '../src/project/connections';
import type { Scope } from '../src/scope/scope';
import { currentScope, enterScope, leaveScope, originScope, runAs } from '../src/scope/stack';
import { runningScope } from '../src/setup/declaring';
import type { BlockMark } from '../src/setup/runner';
import { missingHook } from './internals';

type Callback = (this: never, ...args: never[]) => unknown;
type Recorder = typeof import('../src/profile/recorder');
type Keep = typeof import('../src/debug/keep');
type Log = typeof import('../src/debug/log');

/** One test file's scopes. `Node` is the runner's own object for a block or a test. */
export class TestFile<Node extends object> {
  collecting = true;
  private readonly scope: Scope;
  private readonly scopes = new Map<Node, Scope>();
  /** Those left since the last was entered. Kept longer, they would hold on to their records. */
  private readonly justLeft = new Map<Node, Scope>();
  private readonly keep = isOn('FACTORY_JEST_KEEP') && (require('../src/debug/keep') as Keep);
  /** The blocks that have each mark. `undefined` stands for the file's top level. */
  private readonly marked: Record<BlockMark, Set<Node | undefined>> = {
    realTransactions: new Set(),
    keepsRows: new Set(),
  };
  private lastTraced: Scope | undefined;

  /** With `spansFiles`, it holds what all of a run's files share, and keeps no rows between them. */
  constructor(
    name: string,
    private readonly parentOf: (node: Node) => Node | undefined,
    { spansFiles = false } = {},
  ) {
    const folder = process.env.FACTORY_JEST_PROFILE;
    if (folder) (require('../src/profile/recorder') as Recorder).startProfiling(folder);
    const session = currentSession();
    if (session?.plan?.explainFailures !== false) startHistory();
    if (session && isOn('FACTORY_JEST_LOG'))
      (require('../src/debug/log') as Log).startLog(session.site.root);
    if (session?.plan?.undo === 'file' && !spansFiles) this.mark('keepsRows');
    this.scope = enterScope('file', name);
  }

  /** Marks a block and all inside it, or with no block the whole file. */
  mark(mark: BlockMark, block?: Node): void {
    this.marked[mark].add(block);
  }

  /** Await what it gives before any hook of the block or test runs. */
  async enter(kind: 'block' | 'test', node: Node, name: string): Promise<void> {
    await quietBeforeInnerScope(currentScope());
    const parent = this.parentOf(node);
    if (runningScope() !== (parent ? this.scopes.get(parent) : this.scope))
      throw missingHook(
        'runner',
        `"${name}" starts outside its block's scope, or inside another's`,
      );
    const real = this.has('realTransactions', node);
    this.justLeft.clear();
    this.scopes.set(node, enterScope(kind, name, real, this.has('keepsRows', node)));
    await prepareScope();
  }

  /** Undoes what the block or test did, and returns the failures that it could not throw. */
  async leave(node: Node, hasFailed = false): Promise<unknown[]> {
    const scope = this.scopes.get(node);
    this.scopes.delete(node);
    if (!scope) return [];
    this.justLeft.set(node, scope);
    // Where rows are kept, so is work that is still running.
    if (scope.undoneWith === scope) await quietBeforeEnd(scope);
    const inner = runningScope();
    if (scope.state === 'open' && inner !== scope)
      scope.fail(missingHook('runner', `the end of "${inner?.name}" was never reported`));
    if (hasFailed && this.keep) {
      const keeping = this.keep.keepAfter(scope, currentSession()?.plan?.runnerPid);
      await keeping.catch((error: unknown) => scope.fail(error));
    }
    return leaveScope(scope);
  }

  /**
   * The text to put after the message of a block or test that has failed, or of the file if none is
   * given: its records, its last statements and Faker's seed. It may be empty.
   */
  failureLines(node?: Node, errors: readonly unknown[] = []): string {
    const scope = (node && (this.scopes.get(node) ?? this.justLeft.get(node))) ?? this.scope;
    return failureLines(scope, errors);
  }

  /** For a hook of our own to call. It throws unless the scope has begun, and hooks are traced to it. */
  checkRunning(kind: 'block' | 'test'): void {
    if (runningScope()?.kind !== kind)
      throw missingHook(
        'runner',
        `the start of a ${kind} was never reported, so nothing would roll it back`,
      );
    if (originScope() !== currentScope())
      throw missingHook('runner', 'hooks run without our wrapper, which stops their leftover work');
  }

  /** Like `traced`, for the test itself. */
  tracedTest<Fn extends Callback>(fn: Fn): Fn {
    const note: ProxyHandler<Fn>['apply'] = (target, self, args) => {
      this.lastTraced = runningScope();
      return Reflect.apply(target, self, args);
    };
    return new Proxy(traced(fn), { apply: note });
  }

  /** Fails the running test, whose function has just returned, unless that was the traced one. */
  checkTraced(): void {
    const test = runningScope();
    if (test === this.lastTraced) return;
    test?.fail(
      missingHook('runner', 'tests run without our wrapper, which stops their leftover work'),
    );
  }

  end(): Promise<unknown[]> {
    return leaveScope(this.scope);
  }

  private has(mark: BlockMark, node: Node | undefined): boolean {
    return this.marked[mark].has(node) || (!!node && this.has(mark, this.parentOf(node)));
  }
}

/** Makes all that a hook or test starts traceable to the scope that it is called in. */
export function traced<Fn extends Callback>(fn: Fn): Fn {
  // A proxy keeps what runners inspect: the parameter count, the kind of function, its symbols.
  return new Proxy(fn, {
    apply: (target, self, args) => runAs(currentScope(), () => Reflect.apply(target, self, args)),
  });
}
