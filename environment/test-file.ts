import type { Scope } from '../src/scope/scope';
import { currentScope, enterScope, leaveScope, runAs } from '../src/scope/stack';

type Callback = (this: never, ...args: never[]) => unknown;
type Recorder = typeof import('../src/profile/recorder');

/** One test file's scopes. `Node` is the runner's own object for a block or a test. */
export class TestFile<Node extends object> {
  collecting = true;
  private readonly scope: Scope;
  private readonly scopes = new Map<Node, Scope>();
  private readonly real = new Set<Node>();
  private readonly aroundReal = new Set<Node>();

  constructor(
    name: string,
    private readonly parentOf: (node: Node) => Node | undefined,
  ) {
    const folder = process.env.FACTORY_JEST_PROFILE;
    if (folder) (require('../src/profile/recorder') as Recorder).startProfiling(folder);
    this.scope = enterScope('file', name);
  }

  /**
   * Real connections can only see what is committed, so the blocks around this one commit their
   * `beforeAll` rows too. Their other tests are rolled back as usual.
   */
  markRealTransactions(block: Node): void {
    this.real.add(block);
    for (const node of this.lineage(block)) this.aroundReal.add(node);
  }

  enter(kind: 'block' | 'test', node: Node, name: string): void {
    const real = this.aroundReal.has(node) || this.lineage(node).some((at) => this.real.has(at));
    this.scopes.set(node, enterScope(kind, name, real));
  }

  /** Undoes what the block or test did, and returns the failures that it could not throw. */
  async leave(node: Node): Promise<unknown[]> {
    const scope = this.scopes.get(node);
    this.scopes.delete(node);
    return scope ? leaveScope(scope) : [];
  }

  end(): Promise<unknown[]> {
    return leaveScope(this.scope);
  }

  private lineage(node: Node | undefined): Node[] {
    return node ? [node, ...this.lineage(this.parentOf(node))] : [];
  }
}

/** Makes all that a hook or test starts traceable to the scope that it is called in. */
export function traced<Fn extends Callback>(fn: Fn): Fn {
  // A proxy keeps what runners inspect: the parameter count, the kind of function, its symbols.
  return new Proxy(fn, {
    apply: (target, self, args) => runAs(currentScope(), () => Reflect.apply(target, self, args)),
  });
}

/** Whether a test file's source sets up module mocks, which must come before the models load. */
export function mocksModules(source: string): boolean {
  return /\b(vi|vitest|jest)\s*\.\s*(mock|doMock|hoisted|unstable_mockModule|stubEnv)\b/.test(
    source,
  );
}
