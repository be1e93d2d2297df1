// Stands between a driver and its socket, above TLS.
import type { Socket } from 'node:net';
import tls from 'node:tls';
import { FactoryError } from '../../support/factory-error';

export interface TapListener {
  /** Gives what to send in place of the driver's bytes, in order. */
  written(bytes: Buffer): (Buffer | Promise<Buffer>)[];
  /** Gives what the driver gets in place of the server's bytes. */
  received(bytes: Buffer): Buffer | undefined;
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
  /** True while the driver is being given the server's bytes. */
  isDelivering = false;
  private readonly sockets: Socket[] = [];
  private state: 'following' | 'released' | 'closed' = 'following';
  /** Set while something waits to be sent. All that comes later waits behind it. */
  private held: Promise<unknown> | undefined;
  /** The driver's socket as it was. It carries the session until that is first suspended. */
  private own!: { write(bytes: Buffer, then?: Step): unknown; push(bytes: Buffer): unknown };
  private isOwnCut = false;
  /** What carries the session from then on, unless it is suspended. */
  private upstream: Socket | undefined;
  private suspension: Suspension | undefined;

  constructor(
    readonly socket: Socket,
    private readonly listener: TapListener,
  ) {
    followTls();
    this.attach(socket);
  }

  attach(socket: Socket): void {
    const { write, end, push } = socket as unknown as Record<string, Method>;
    const define = (key: string, value: (...args: unknown[]) => unknown): void =>
      void Object.defineProperty(socket, key, { value, configurable: true, writable: true });
    this.sockets.push(socket);
    taps.set(socket, this);
    this.own = { write: write.bind(socket), push: push.bind(socket) };
    socket.once('close', () => this.upstream?.destroy());

    define('write', (...args) => {
      if (this.state === 'released') return write.apply(socket, args);
      if (this.state === 'closed') return true;
      const encoding = typeof args[1] === 'string' ? (args[1] as BufferEncoding) : undefined;
      // A copy, because a driver may use its buffer again.
      const parts = this.listener.written(Buffer.from(args[0] as string, encoding));
      const done = args.find((arg) => typeof arg === 'function') as Step | undefined;
      for (const [at, part] of parts.entries()) {
        const then = at === parts.length - 1 ? done : undefined;
        this.inTurn(part, (bytes) => socket.destroyed || this.send(bytes, then));
      }
      if (parts.length === 0 && done) queueMicrotask(done);
      return !socket.writableNeedDrain;
    });
    define('end', (...args) => {
      if (this.state !== 'following') return end.apply(socket, args);
      if (args[0] && typeof args[0] !== 'function') socket.write(args.shift() as Buffer);
      this.inTurn(undefined, () => (this.isOwnCut ? socket.destroy() : end.apply(socket, args)));
      return socket;
    });
    define('push', (bytes, ...rest) => {
      if (this.isOwnCut) return true;
      const isFollowed = this.state === 'following' && Buffer.isBuffer(bytes);
      return isFollowed ? this.deliver(bytes) : push.call(socket, bytes, ...rest);
    });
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
    this.state = 'closed';
    this.upstream?.destroy();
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

  private deliver(bytes: Buffer): unknown {
    const heard = this.listener.received(bytes);
    this.isDelivering = true;
    try {
      return heard ? this.own.push(heard) : true;
    } finally {
      this.isDelivering = false;
    }
  }

  private send(bytes: Buffer, then: Step | undefined): unknown {
    const { suspension } = this;
    if (!suspension) {
      this.listener.sent(bytes);
      return (this.upstream ?? this.own).write(bytes, then);
    }
    if (bytes.equals(suspension.goodbye)) return queueMicrotask(then ?? (() => {}));
    return suspension.reopen().then((upstream) => {
      if (this.state === 'closed') return upstream.destroy();
      [this.upstream, this.suspension] = [upstream, undefined];
      upstream.on('data', (data: Buffer) => this.upstream === upstream && this.deliver(data));
      upstream.on('close', () => this.upstream === upstream && this.sockets.at(-1)!.destroy());
      return this.send(bytes, then);
    });
  }

  private inTurn<Value>(value: Value | Promise<Value>, step: (value: Value) => unknown): void {
    if (!this.held && !this.suspension && (value === undefined || Buffer.isBuffer(value))) {
      return void step(value as Value);
    }
    const held = Promise.all([value, this.held])
      .then(([settled]) => step(settled))
      .then(undefined, (error: Error) => void this.sockets.at(-1)!.destroy(error))
      .finally(() => {
        if (this.held === held) this.held = undefined;
      });
    this.held = held;
  }
}
