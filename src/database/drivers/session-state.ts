// What a scope sets on one of the application's own connections ends with that scope.
import type { Scope } from '../../scope/scope';
import { excerpt, IsolationError } from '../errors';
import { plainName } from '../sql/mask';
import type { TestWork } from './destination';

/** Something that a statement leaves in its session. */
export interface Change {
  /** Takes it away, and may take others of its kind with it. */
  undo: string;
  /** Brings it back, where a statement can. */
  redo?: string;
  /** Set for a temporary table, whose rows nothing puts back. */
  table?: string;
  /** Set if the driver keeps track of it, and would not hear of the undo. */
  endsSession?: boolean;
}

/** The undo of a change of database, for the connection to complete with the one that it logged in to. */
export const USE_LOGINS = 'USE';

/** How one database's statements change a session. */
export interface StateRules {
  changesOf(sql: string): Change[];
  /** Whether the statement does nothing but call a routine, which may change the session unseen. */
  isCall(sql: string): boolean;
  /** What takes away all that a routine may have left. */
  readonly resets: readonly string[];
  /** Whether any session takes several statements in one message. */
  readonly takesScripts?: boolean;
}

export interface StatefulConnection {
  /** Sends statements that the application does not see. Rejects if the session cannot take any. */
  send(statements: string[]): unknown;
  /** Closes it, so that a pool opens another and sets that up as it did this one. */
  discard?(): void;
}

interface Layer {
  /** By their text, in the order in which they were last made. */
  changes: Map<string, Change>;
  hasCall: boolean;
  /** Set if a change may come from a pool's hook for new connections. */
  maySetUp: boolean;
}

const WRITTEN_TABLE =
  /^\s*(?:insert\s+(?:\w+\s+){0,2}into|replace\s+into|update|delete\s+from|truncate(?:\s+table)?|(?:drop|alter)\s+(?:temporary\s+)?table(?:\s+if\s+exists)?)\s+([^\s(;]{1,200})/i;

const newLayer = (): Layer => ({ changes: new Map(), hasCall: false, maySetUp: false });

export class SessionState {
  /** True until the connection does more than set itself up. */
  isNew = true;
  /** What lasts as long as the connection is under `undefined`. */
  private readonly layers = new Map<Scope | undefined, Layer>([[undefined, newLayer()]]);

  constructor(
    private readonly rules: StateRules,
    private readonly connection: StatefulConnection,
    private readonly work: TestWork | undefined,
    /** The scope whose code opened the connection. */
    private readonly opener = work?.origin() ?? work?.current(),
  ) {}

  /** Whether a new session could be given all that this one has. */
  get isRepeatable(): boolean {
    return this.changes().every(({ redo }) => redo !== undefined);
  }

  /** The statements that give it that. */
  redos(): string[] {
    return this.changes().flatMap(({ redo }) => redo ?? []);
  }

  /** Call it once the statement is admitted, so that the undo runs before the copy is put back. */
  note(sql: string, origin = this.work?.origin()): void {
    const changes = this.rules.changesOf(sql);
    const isCall = changes.length === 0 && this.rules.isCall(sql);
    this.isNew &&= changes.length > 0 || isCall;
    const scope = this.ownerOf(changes, origin);
    const layer = this.layerOf(scope);
    if (scope) this.checkTemporaryTables(sql, scope);
    layer.hasCall ||= isCall;
    layer.maySetUp ||= this.isNew && scope === this.opener && changes.some(({ redo }) => redo);
    for (const change of changes) {
      const key = `${change.undo} ${change.redo}`;
      layer.changes.delete(key);
      layer.changes.set(key, change);
    }
  }

  private checkTemporaryTables(sql: string, scope: Scope): void {
    const [, written] = WRITTEN_TABLE.exec(sql) ?? [];
    const isWritten = ({ table }: Change): boolean =>
      !!table && plainName(table) === plainName(written);
    const others = written ? [...this.layers].filter(([owner]) => owner !== scope) : [];
    if (!others.some(([, { changes }]) => [...changes.values()].some(isWritten))) return;
    scope.fail(
      new IsolationError(
        `This cannot be undone while the connection keeps the temporary table ${written} for ` +
          `other tests. Create that table in beforeEach.\n  statement  ${excerpt(sql)}`,
      ),
    );
  }

  private ownerOf(changes: Change[], origin: Scope | undefined): Scope | undefined {
    // A driver and a pool's `connect` listener set a connection up from its socket's callbacks.
    if (this.isNew && !origin) return undefined;
    // No pool would open another in place of a connection that cannot be discarded.
    const isSetting = changes.length > 0 && changes.every(({ redo }) => redo);
    if (this.isNew && isSetting && origin === this.opener && !this.connection.discard)
      return undefined;
    const scope = origin ?? this.work?.current();
    // A module that set something as it loaded may serve the next file without loading again.
    return scope?.state === 'open' && scope.kind !== 'file' ? scope : undefined;
  }

  private layerOf(scope: Scope | undefined): Layer {
    let layer = this.layers.get(scope);
    if (!layer) {
      this.layers.set(scope, (layer = newLayer()));
      scope!.onLeave(() => this.undo(scope!));
    }
    return layer;
  }

  private changes(): Change[] {
    return [...this.layers.values()].flatMap(({ changes }) => [...changes.values()]);
  }

  private async undo(scope: Scope): Promise<void> {
    const { changes, maySetUp } = this.layers.get(scope)!;
    this.layers.delete(scope);
    const endsSession = [...changes.values()].some((change) => change.endsSession);
    if (maySetUp || endsSession) return this.connection.discard?.();

    const undos = new Set([...changes.values()].map(({ undo }) => undo));
    const mayOuterHaveUnseen = [...this.layers.values()].some(({ hasCall }) => hasCall);
    for (const reset of mayOuterHaveUnseen ? [] : this.rules.resets) undos.add(reset);
    const outer = this.changes();
    for (const { undo, redo } of outer) if (!redo) undos.delete(undo);
    if (undos.size === 0) return;
    const redos = outer.filter(({ undo }) => undos.has(undo)).map(({ redo }) => redo!);
    const all = [...undos, ...redos];
    // Most tests end with only the resets, which cannot fail and so may be one message.
    const isScript = this.rules.takesScripts && all.every((sql) => this.rules.resets.includes(sql));
    try {
      await this.connection.send(isScript ? [all.join('; ')] : all);
    } catch {
      if (changes.size > 0) this.connection.discard?.();
    }
  }
}
