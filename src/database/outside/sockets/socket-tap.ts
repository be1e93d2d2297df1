// Stands between a driver and its socket, above TLS.
import type { Socket } from 'node:net';
import tls from 'node:tls';
import { FactoryError } from '../../../support/factory-error';

/** A message, or the step that gives it once all before it have been sent. */
export type Outgoing = Buffer | (() => Buffer | Promise<Buffer>);

export interface TapListener {
  /** Gives what to send in place of the driver's bytes, in order. */
  written(bytes: Buffer): Outgoing[];
  /** Takes the server's bytes, and delivers those that the driver is to get. */
  received(bytes: Buffer, deliver: (bytes: Buffer) => unknown): unknown;
  /** Hears of each message as it really leaves. */
  sent(bytes: Buffer): void;
}

/** How a session that was ended behind the driver's back goes on. */
export interface Suspension {
  goodbye: Buffer;
  reopen(): Promise<Socket>;
}

type Step = () => void;
type Method = (this: Socket, ...args: unknown[]) => unknown;

const taps = new WeakMap<object, SocketTap>();
let isFollowingTls = false;

/**
 * A driver starts TLS by wrapping its socket, and then writes to the wrapper. `_init` is the one
 * step that `tls.connect` and the constructor share. test/connections/wire.test.mjs guards it.
 */
function followTls(): void {
  if (isFollowingTls) return;
  const prototype = tls.TLSSocket.prototype as unknown as { _init?: Method };
  const { _init } = prototype;
  if (!_init) throw new FactoryError('factory-jest cannot follow TLS on this version of Node.');
  isFollowingTls = true;
  prototype._init = function (wrapped, ...rest) {
    taps.get(wrapped as object)?.attach(this);
    return _init.call(this, wrapped, ...rest);
  };
}

export class SocketTap {
  private readonly sockets: Socket[] = [];
  private state: 'following' | 'released' | 'closed' = 'following';
  /** Set while something waits to be sent. All that comes later waits behind it. */
  private held: Promise<unknown> | undefined;
  /** The driver's socket as it was. It carries the session until that is first suspended. */
  private own!: { write(bytes: Buffer, then?: Step): unknown; push(bytes: Buffer): unknown };
  private isOwnCut = false;
  private isHungUp = false;
  /** What carries the session from then on, unless it is suspended. */
  private upstream: Socket | undefined;
  private suspension: Suspension | undefined;
  private reopening: Promise<void> | undefined;
  private readonly closeListeners = new Set<Step>();

  constructor(
    readonly socket: Socket,
    public listener: TapListener,
  ) {
    followTls();
    this.attach(socket);
  }

  attach(socket: Socket): void {
    const { write, end, push, emit } = socket as unknown as Record<string, Method>;
    const define = (key: string, value: (...args: unknown[]) => unknown): void =>
      void Object.defineProperty(socket, key, { value, configurable: true, writable: true });
    this.sockets.push(socket);
    taps.set(socket, this);
    this.own = { write: write.bind(socket), push: push.bind(socket) };
    socket.once('close', () => this.noteClosed());

    define('write', (...args) => {
      if (this.state === 'released') return write.apply(socket, args);
      if (this.state === 'closed') return this.isHungUp || write.apply(socket, args);
      const encoding = typeof args[1] === 'string' ? (args[1] as BufferEncoding) : undefined;
      // A copy, because a driver may use its buffer again.
      const parts = this.listener.written(Buffer.from(args[0] as string, encoding));
      const done = args.find((arg) => typeof arg === 'function') as Step | undefined;
      for (const [at, part] of parts.entries()) {
        const then = at === parts.length - 1 ? done : undefined;
        const send = (bytes: Buffer): unknown => socket.destroyed || this.send(bytes, then);
        this.enqueue(() => {
          const bytes = Buffer.isBuffer(part) ? part : part();
          return Buffer.isBuffer(bytes) ? send(bytes) : bytes.then(send);
        });
      }
      if (parts.length === 0 && done) queueMicrotask(done);
      return !socket.writableNeedDrain;
    });
    define('end', (...args) => {
      // Who ends a connection waits for its close, as a Jest environment does after its file.
      if (this.isHungUp) queueMicrotask(() => emit.call(socket, 'close', false));
      if (this.state !== 'following') return end.apply(socket, args);
      if (args[0] && typeof args[0] !== 'function') socket.write(args.shift() as Buffer);
      this.enqueue(() => void (this.isOwnCut ? socket.destroy() : end.apply(socket, args)));
      return socket;
    });
    define('push', (bytes, ...rest) => {
      if (this.isOwnCut) return true;
      const isFollowed = this.state === 'following' && Buffer.isBuffer(bytes);
      return isFollowed ? this.deliver(bytes) : push.call(socket, bytes, ...rest);
    });
  }

  /**
   * A socket with the `onread` option, as postgres.js 4 makes, hands its bytes straight to that
   * callback. Node keeps it under a symbol. test/connections/drivers.test.mjs guards this.
   */
  followReads(callback: (size: number, bytes: Buffer) => unknown): void {
    const { socket } = this;
    const key = Object.getOwnPropertySymbols(socket).find(
      (it) => Reflect.get(socket, it) === callback,
    );
    if (!key)
      throw new FactoryError('factory-jest cannot follow `onread` on this version of Node.');
    this.own.push = (bytes) => callback.call(socket, bytes.length, bytes);
    Reflect.set(socket, key, (size: number, buffer: Buffer) => {
      if (this.isOwnCut) return true;
      if (this.state !== 'following') return callback.call(socket, size, buffer);
      // A copy, because Node reads into that buffer again.
      return this.deliver(Buffer.from(buffer.subarray(0, size)));
    });
  }

  /** Whether its session is open, and nothing waits to be sent. */
  get isClear(): boolean {
    return !this.held && !this.suspension;
  }

  onClose(listener: Step): void {
    this.closeListeners.add(listener);
  }

  /** Runs `step` once all that waits has been sent. What the driver writes meanwhile waits for it. */
  inTurn(step: () => Promise<unknown>): Promise<unknown> {
    return new Promise((resolve) => this.enqueue(() => step().then(resolve, resolve)));
  }

  /** For a step whose turn it is: sends a message of ours. Gives nothing if the socket closes. */
  async exchange<Answer>(bytes: Buffer, answer: Promise<Answer>): Promise<Answer | undefined> {
    if (this.state === 'closed') return undefined;
    let closed!: Step;
    const closing = new Promise<undefined>((resolve) => (closed = () => resolve(undefined)));
    this.closeListeners.add(closed);
    try {
      await this.send(bytes, undefined);
      return await Promise.race([answer, closing]);
    } finally {
      this.closeListeners.delete(closed);
    }
  }

  /** Ends the session, and tells the driver nothing. */
  suspend(suspension: Suspension, { isEnded }: { isEnded: boolean }): void {
    if (this.suspension) return;
    if (!isEnded) (this.upstream ?? this.own).write(suspension.goodbye);
    this.upstream?.end();
    [this.suspension, this.upstream, this.isOwnCut] = [suspension, undefined, true];
  }

  /** Leaves the socket to its driver. */
  release(): void {
    this.state = 'released';
    for (const socket of this.sockets) taps.delete(socket);
  }

  /**
   * Closes the socket. Given a reason, the driver hears of it here and now, so that a pool drops
   * the connection, and one with no `error` listener does not bring the process down.
   */
  hangUp(reason?: Error): void {
    if (this.state === 'closed') return;
    this.isHungUp = true;
    this.noteClosed();
    const tell = (socket: Socket, ...event: [string, unknown]): void => {
      try {
        if (reason && !socket.destroyed) socket.emit(...event);
      } catch {
        // Nobody listens.
      }
    };
    tell(this.sockets.at(-1)!, 'error', reason);
    for (const socket of this.sockets.toReversed()) {
      // A driver that was told has destroyed its socket, or ended it, or neither.
      if (!socket.destroyed) {
        tell(socket, 'close', true);
        socket.emit = () => true;
      }
      socket.destroy();
    }
  }

  private noteClosed(): void {
    if (this.state === 'following') this.state = 'closed';
    this.upstream?.destroy();
    for (const listener of this.closeListeners) listener();
  }

  private deliver(bytes: Buffer): unknown {
    return this.listener.received(bytes, (heard) => this.own.push(heard));
  }

  /** Gives a promise only if the session has to be opened again first. */
  private send(bytes: Buffer, then: Step | undefined): Promise<void> | undefined {
    const { suspension } = this;
    if (!suspension) {
      this.listener.sent(bytes);
      return void (this.upstream ?? this.own).write(bytes, then);
    }
    if (bytes.equals(suspension.goodbye)) return void queueMicrotask(then ?? (() => {}));
    this.reopening ??= this.reopen(suspension).finally(() => (this.reopening = undefined));
    return this.reopening.then(() =>
      this.state === 'closed' ? undefined : this.send(bytes, then),
    );
  }

  private async reopen(suspension: Suspension): Promise<void> {
    const upstream = await suspension.reopen();
    if (this.state === 'closed') return void upstream.destroy();
    [this.upstream, this.suspension] = [upstream, undefined];
    upstream.on('data', (data: Buffer) => this.upstream === upstream && this.deliver(data));
    upstream.on('close', () => this.upstream === upstream && this.sockets.at(-1)!.destroy());
  }

  /** Runs `step` at once, unless something is held. If it gives a promise, that is held in turn. */
  private enqueue(step: () => unknown): void {
    const result = this.held ? this.held.then(step) : step();
    if (typeof (result as Promise<unknown> | undefined)?.then !== 'function') return;
    const held = (result as Promise<unknown>)
      .then(undefined, (error: Error) => void this.sockets.at(-1)!.destroy(error))
      .finally(() => {
        if (this.held === held) this.held = undefined;
      });
    this.held = held;
  }
}
