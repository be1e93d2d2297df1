// Gives each server a free port in place of its configured one, wherever that is named.
import { once } from 'node:events';
import net from 'node:net';
import { isOneOf, type Configured } from './configured-ports';
import type { ServerPorts } from './handover';

const LOOPBACK = ['localhost', '127.0.0.1', '0.0.0.0', '[::1]'];
/** In `TIMEOUT=3000` and `--max-old-space-size 4000` the number is no port. */
const QUANTITY = /(time(out)?|delay|interval|size|limit|max|ttl|age|[_-]ms)['"]?[=\s]+['"]?$/i;

export function portOf(url: string): number {
  const { port, protocol } = new URL(url);
  return Number(port || (protocol === 'https:' ? 443 : 80));
}

function isPlain(value: unknown): value is Record<string, unknown> {
  return !!value && Object.getPrototypeOf(value) === Object.prototype;
}

export class Ports {
  readonly own: ServerPorts;
  readonly configured: Configured;
  private readonly moves = new Map<number, number>();
  /** These keep the ports from others until the servers start. */
  private readonly holders: net.Server[] = [];

  /** `hosts` are the names, besides loopback's, under which the servers are reached. */
  constructor(configured: ServerPorts, hosts: string[]) {
    const ports = configured.filter((port) => port !== null);
    this.configured = { hosts: [...LOOPBACK, ...hosts], ports };
    this.own = configured.map((port) => port && (this.moves.get(port) ?? this.takeFor(port)));
    this.replace(this.own);
  }

  /** Has the ports that the same servers had elsewhere lead here too. */
  replace(others: ServerPorts): void {
    for (const [at, port] of others.entries()) {
      const own = this.own[at];
      if (port && own && !this.moves.has(port)) this.moves.set(port, own);
    }
  }

  async release(): Promise<void> {
    await Promise.all(this.holders.splice(0).map((holder) => once(holder.close(), 'close')));
  }

  /** Moves each address of a server in a text, or in all texts of a plain object or an array. */
  inAddresses<Value>(value: Value): Value {
    if (Array.isArray(value)) return value.map((each) => this.inAddresses(each)) as Value;
    if (isPlain(value)) {
      const entries = Object.entries(value).map(([key, each]) => [key, this.inAddresses(each)]);
      return Object.fromEntries(entries) as Value;
    }
    if (typeof value !== 'string') return value;
    const address = /(?<![\w.-])(https?:\/\/)?([\w.-]+|\[::1\])(?::(\d+)(?![\w.])|(?![\w.:-]))/g;
    return value.replace(address, (whole, scheme = '', host: string, port?: string) => {
      const given = Number(port ?? { 'http://': 80, 'https://': 443 }[scheme as string]);
      const isOurs = isOneOf(this.configured.hosts, host);
      return isOurs && this.moves.has(given) ? `${scheme}${host}:${this.moves.get(given)}` : whole;
    }) as Value;
  }

  /** For a server's command or one of its variables, where a port may also stand alone. */
  inCommand(text: string): string {
    const moved = (port: string, at: number, whole: string): string =>
      QUANTITY.test(whole.slice(Math.max(0, at - 20), at))
        ? port
        : `${this.moves.get(Number(port)) ?? port}`;
    const alone = /(?<=^|[\s='",]|\s-[a-z]|[\s=]:|:-)\d+(?=$|[\s'",;&|)}])/g;
    return this.inAddresses(text).replace(alone, moved);
  }

  inVariable(name: string, value: string): string {
    return this.inCommand(`${name}=${value}`).slice(name.length + 1);
  }

  /** So that tests and servers which read an address from the environment find this worker's. */
  moveEnvironment(): void {
    for (const [name, value = ''] of Object.entries(process.env)) {
      const moved = /PORT$/.test(name) ? this.inVariable(name, value) : this.inAddresses(value);
      if (moved !== value) process.env[name] = moved;
    }
  }

  /** With no host, Node binds at once. The config, which has to name the port, cannot wait. */
  private takeFor(configured: number): number {
    const holder = net.createServer((socket) => socket.destroy());
    const { port } = holder.listen(0).unref().address() as net.AddressInfo;
    this.holders.push(holder);
    this.moves.set(configured, port);
    return port;
  }
}
