// One server's command, as Playwright would run it, and what it prints.
import { spawn, spawnSync, type ChildProcess } from 'node:child_process';
import { stripVTControlCharacters } from 'node:util';
import { settlesWithin } from '../../src/database/work/real-timers';
import type { WebServer } from './web-servers';

const LONGEST_OUTPUT = 8000;
const STREAMS = ['stdout', 'stderr'] as const;

export class ServerProcess {
  /** The end of all that it has printed, and of what it has printed during the running test. */
  readonly output = { all: '', recent: '' };
  /** How it has ended, if it has. */
  ending: string | undefined;
  readonly ended: Promise<void>;
  /** Whether it has printed what `wait` asks for. */
  hasSaidReady = false;
  private readonly child: ChildProcess;

  constructor(private readonly settings: WebServer) {
    const { command, cwd, env } = settings;
    const detached = process.platform !== 'win32';
    this.child = spawn(command, { cwd, env, shell: true, detached });
    for (const stream of STREAMS) this.follow(stream);
    this.ended = new Promise((resolve) => {
      const end = (how: string): void => resolve(void (this.ending ??= how));
      this.child.on('error', ({ message }) => end(`could not be run in ${cwd}: ${message}`));
      this.child.on('close', (code, signal) => end(`exited with ${signal ?? `status ${code}`}`));
    });
    process.once('exit', this.kill);
  }

  async stop(): Promise<void> {
    const { gracefulShutdown } = this.settings;
    if (gracefulShutdown && process.platform !== 'win32') {
      this.signal(gracefulShutdown.signal);
      const { timeout } = gracefulShutdown;
      await (timeout ? settlesWithin(this.ended, timeout) : this.ended);
    }
    this.kill();
    process.off('exit', this.kill);
    // A process that has left the group may keep the pipes open.
    await settlesWithin(this.ended, 2000);
  }

  private readonly kill = (): void => {
    if (process.platform !== 'win32') this.signal('SIGKILL');
    else if (!this.ending) spawnSync('taskkill', ['/pid', `${this.child.pid}`, '/T', '/F']);
  };

  private signal(signal: NodeJS.Signals): void {
    try {
      if (this.child.pid) process.kill(-this.child.pid, signal);
    } catch {
      // All of its processes have ended.
    }
  }

  private follow(stream: (typeof STREAMS)[number]): void {
    const { settings, output } = this;
    const isPiped = (settings[stream] ?? (stream === 'stderr' ? 'pipe' : 'ignore')) === 'pipe';
    let awaited = '';
    this.child[stream]?.setEncoding('utf8').on('data', (coloured: string) => {
      if (isPiped)
        process[stream].write(coloured.replace(/^(?=.)/gm, `[${settings.name ?? 'WebServer'}] `));
      const text = stripVTControlCharacters(coloured);
      output.all = (output.all + text).slice(-LONGEST_OUTPUT);
      output.recent = (output.recent + text).slice(-LONGEST_OUTPUT);

      const pattern = settings.wait?.[stream];
      const match = pattern && !this.hasSaidReady && new RegExp(pattern).exec((awaited += text));
      if (!match) return;
      this.hasSaidReady = true;
      for (const [name, value] of Object.entries(match.groups ?? {}))
        process.env[name.toUpperCase()] = value;
    });
  }
}
