// Turns Mocha's suites and tests into scopes. Only a hook can make Mocha wait, so hooks do it.
import { loadForFile } from '../../src/project/autoload';
import { runAs } from '../../src/scope/stack';
import { explainError } from '../../src/orm/orms';
import type { BlockMark } from '../../src/setup/runner';
import { failuresOf, failuresOfEntering, textOf } from '../failures';
import { TestFile, traced } from '../test-file';
import { hasUseForFactories } from './files';
import { failuresInHook, hooksOf, surround } from './mocha-internals';
import { HOOK_KINDS, nameOf, type Context, type Node, type Runnable, type Suite } from './tree';

/** Each stands among a suite's hooks for the call that marked it. */
export const MARKS: Record<BlockMark, () => void> = {
  realTransactions() {},
  keepsRows() {},
};

const parentOf = (node: Node): Node | undefined =>
  'root' in node && node.root ? undefined : node.parent;

function isWithin(node: Node | undefined, outer: Node): boolean {
  return node !== undefined && (node === outer || isWithin(node.parent, outer));
}

/** Adds a hook of ours at one end of a suite. The first failure of its step fails the suite. */
export function atEdge(
  suite: Suite,
  kind: 'beforeAll' | 'afterAll',
  step: () => Promise<unknown[] | void>,
): void {
  surround(suite, kind, async function (this: Context) {
    const failures = await failuresInHook(this.test, step);
    if (failures.length > 0) throw failures[0];
  });
}

/** One run's scopes. `shared` is that of what all files load, and holds the root's hooks. */
export class Scopes {
  private readonly open: { node: Node; file: TestFile<Node> }[] = [];
  private readonly failed = new WeakSet<Node>();
  private readonly stacks = new WeakMap<Error, string | undefined>();
  private lastFile: TestFile<Node>;
  private rootMarks: BlockMark[] = [];
  /** What kept the running test from starting. A root hook that threw it would end the whole run. */
  private startFailures: unknown[] = [];
  /** What the running test has been reported for. */
  private reported: unknown[] = [];

  constructor(
    private readonly shared: TestFile<Node>,
    private readonly root: Suite,
    private readonly setupFiles: string[],
  ) {
    this.lastFile = shared;
  }

  /** Opens the root's scope, and puts hooks around everything in it. */
  async start(files: Suite[]): Promise<void> {
    const { root, shared } = this;
    this.rootMarks = marksOf(root);
    // The root spans all files, so rows are kept by each file and never by it.
    if (this.rootMarks.includes('realTransactions')) shared.mark('realTransactions');
    const failures = await this.enter(shared, 'block', root, '');
    if (failures.length > 0) throw failures[0];
    traceHooks(root);
    for (const suite of files) this.adopt(suite);
    const [startTest, endTest] = [this.startTest.bind(this), this.endTest.bind(this)];
    surround(root, 'beforeEach', function (this: Context) {
      return startTest(this.currentTest!, this.test);
    });
    surround(root, 'afterEach', function (this: Context) {
      return endTest(this.currentTest, this.test);
    });
    atEdge(root, 'afterAll', () => this.end());
  }

  /** Ends whatever is still open. Mocha skips the hooks after one that fails, ours too. */
  end(): Promise<unknown[]> {
    return this.leaveUpTo(undefined);
  }

  /** For a try that Mocha will repeat, and reports to nobody. */
  noteRetry(error: Error): void {
    this.reported.push(error);
  }

  /** Comes before the reporters. They print the stack, and nothing of a database error's cause. */
  explain(failed: Runnable, error: Error): void {
    // A test may also be failed by its end, when its scope has been left.
    const node = failed.type === 'test' ? failed : this.open.at(-1)?.node;
    if (node) this.failed.add(node);
    this.reported.push(error);
    const trouble = textOf(() => explainError(error));
    // One error may fail several tests.
    if (!this.stacks.has(error)) this.stacks.set(error, error.stack);
    const lines = trouble + textOf(() => this.lastFile.failureLines(node, [error]));
    if (lines) Reflect.set(error, 'stack', `${this.stacks.get(error) ?? error.message}${lines}`);
  }

  private adopt(suite: Suite): void {
    const each = (inner: Suite, work: (suite: Suite) => void): void => {
      work(inner);
      for (const child of inner.suites) each(child, work);
    };
    const marks: [BlockMark, Suite?][] = this.rootMarks.map((mark) => [mark]);
    let file: TestFile<Node>;
    const startFile = async (): Promise<void> => {
      if (suite.file && (await hasUseForFactories(suite.file, this.setupFiles)))
        await loadForFile();
      this.lastFile = file = new TestFile<Node>(suite.file ?? '', parentOf);
      for (const [mark, inner] of marks) file.mark(mark, inner);
    };
    each(suite, (inner) => {
      for (const mark of marksOf(inner)) marks.push([mark, inner]);
      traceHooks(inner);
      for (const test of inner.tests) test.fn &&= traced(this.checked(test.fn));
      atEdge(inner, 'beforeAll', async () => {
        const earlier = await this.leaveUpTo(inner.parent);
        if (inner === suite) await runAs(undefined, startFile);
        return [...earlier, ...(await this.enter(file, 'block', inner, nameOf(inner)))];
      });
      atEdge(inner, 'afterAll', () => this.leaveUpTo(inner.parent));
    });
  }

  /** The one check that does not rest on our hooks having run. */
  private checked(test: NonNullable<Runnable['fn']>): typeof test {
    const apply: ProxyHandler<typeof test>['apply'] = (target, self, args) => {
      if (this.startFailures.length > 0) throw this.startFailures[0];
      this.lastFile.checkRunning('test');
      return Reflect.apply(target, self, args);
    };
    return new Proxy(test, { apply });
  }

  private enter(
    file: TestFile<Node>,
    kind: 'block' | 'test',
    node: Node,
    name: string,
  ): Promise<unknown[]> {
    this.open.push({ node, file });
    return runAs(undefined, () => failuresOfEntering(file, kind, node, name));
  }

  private async startTest(test: Runnable, hook: Runnable): Promise<void> {
    this.reported = [];
    this.startFailures = await failuresInHook(hook, async () => [
      ...(await this.leaveUpTo(test.parent)),
      ...(await this.enter(this.lastFile, 'test', test, nameOf(test))),
    ]);
  }

  /** The test has been reported by now, so what its end shows is reported beside that. */
  private async endTest(test: Runnable | undefined, hook: Runnable): Promise<void> {
    const kept = test?.parent ?? this.open.at(-1)?.node;
    const failures = [
      ...this.startFailures.splice(0),
      ...(await failuresInHook(hook, () => this.leaveUpTo(kept))),
    ];
    // The application may have thrown a failure on inside an error of its own.
    const isReported = (failure: unknown): boolean =>
      this.reported.some((error) => messageOf(error).includes(messageOf(failure)));
    const unreported = failures.find((failure) => !isReported(failure));
    if (unreported) hook.error(unreported);
  }

  /** Leaves each scope that is not around `kept`, and gives their failures. */
  private leaveUpTo(kept: Node | undefined): Promise<unknown[]> {
    // Mocha calls each hook from the end of the last, whose scope may have ended.
    return runAs(undefined, async () => {
      const failures: unknown[] = [];
      while (this.open.length > 0 && !isWithin(kept, this.open.at(-1)!.node)) {
        const { node, file } = this.open.pop()!;
        failures.push(...(await failuresOf(() => file.leave(node, this.failed.has(node)))));
        if (file !== this.shared && !parentOf(node))
          failures.push(...(await failuresOf(() => file.end())));
      }
      return failures;
    });
  }
}

function messageOf(error: unknown): string {
  return String((error as Error | undefined)?.message ?? error);
}

function marksOf(suite: Suite): BlockMark[] {
  const hooks = hooksOf(suite, 'beforeAll').map(({ fn }) => fn);
  return (Object.keys(MARKS) as BlockMark[]).filter((mark) => hooks.includes(MARKS[mark]));
}

function traceHooks(suite: Suite): void {
  for (const hook of HOOK_KINDS.flatMap((kind) => hooksOf(suite, kind)))
    hook.fn &&= traced(hook.fn);
}
