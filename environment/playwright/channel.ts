// A worker's line to the Node processes of its servers. See inside-server.ts for their end of it.
import { once } from 'node:events';
import fs from 'node:fs';
import net from 'node:net';
import readline from 'node:readline';
import { settlesWithin } from '../../src/database/work/real-timers';
import { newSocketAddress } from '../../src/support/socket-address';
import type { Configured } from './configured-ports';

/** What each process is started with. */
export interface Briefing {
  address: string;
  server: number;
  isShared: boolean;
  configured: Configured;
}

/** A scope begins, is about to be undone, or ends with its rows kept. */
export type Order = 'begin' | 'end' | 'keep';

export interface Notice {
  server: number;
  /** One that the process has begun to listen on. */
  port?: number;
  hasObeyed?: boolean;
  /** A database that it was kept from. */
  refused?: string;
  /** It has started a program, which may use the copy unseen. */
  hasSpawned?: boolean;
}

export interface NodeProcess {
  server?: number;
  ports: number[];
  refused?: string;
  socket: net.Socket;
  /** One for each order that it has yet to answer. */
  waiting: (() => void)[];
}

/** In milliseconds. A bundler may keep its process from answering for long. */
const PATIENCE = 10_000;

export class Channel {
  private readonly processes: NodeProcess[] = [];
  private readonly place = newSocketAddress();
  readonly address = this.place.address;
  private readonly listener = net.createServer((socket) => this.accept(socket)).unref();

  constructor(private readonly onProgram: () => void) {}

  async open(): Promise<void> {
    await once(this.listener.listen(this.address), 'listening');
  }

  /** Those that have exited are among them. */
  processesOf(server: number): NodeProcess[] {
    return this.processes.filter((each) => each.server === server);
  }

  /** Resolves once each process that serves requests has obeyed. */
  async tell(order: Order): Promise<void> {
    const answers = this.processes
      .filter(({ ports, socket }) => ports.length > 0 && !socket.destroyed)
      .map(({ socket, waiting }) => {
        socket.write(`${order}\n`);
        return new Promise<void>((resolve) => waiting.push(resolve));
      });
    await settlesWithin(Promise.all(answers), PATIENCE);
  }

  /** Each process that is still running takes this for the end of its worker. */
  close(): void {
    this.listener.close();
    for (const { socket } of this.processes) socket.destroy();
    fs.rmSync(this.place.folder, { recursive: true, force: true });
  }

  private accept(socket: net.Socket): void {
    const own: NodeProcess = { socket, ports: [], waiting: [] };
    this.processes.push(own);
    socket.on('close', () => own.waiting.forEach((resolve) => resolve()));
    readline
      .createInterface({ input: socket })
      .on('error', () => socket.destroy())
      .on('line', (line) => {
        const { server, port, hasObeyed, hasSpawned, refused } = JSON.parse(line) as Notice;
        own.server = server;
        own.refused ??= refused;
        if (port) own.ports.push(port);
        if (hasSpawned) this.onProgram();
        if (hasObeyed) own.waiting.shift()?.();
      });
  }
}
