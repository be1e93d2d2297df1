// The servers of one process: a worker's own, or those that the main process starts for the run.
import path from 'node:path';
import type { Inheritance } from '../../src/database/outside/redirector';
import { variablesFor } from '../../src/project/prepare/run-command';
import { currentSession } from '../../src/project/session';
import { testDatabaseUrl } from '../../src/project/test-database-url';
import { Channel, type Briefing, type Order } from './channel';
import { declared } from './declared';
import type { Handover } from './handover';
import type { Ports } from './ports';
import { Server } from './server';
import { openCopies } from './stages';
import type { Entry } from './web-servers';

/** As Playwright has them. */
const DEFAULTS = { BROWSER: 'none', FORCE_COLOR: '1', DEBUG_COLORS: '1' };

export class Servers {
  readonly started: Server[] = [];
  private channel: Channel | undefined;

  constructor(
    private readonly ports: Ports,
    private readonly borrowed: Handover['borrowed'],
  ) {}

  /** Starts them one after the other. If one fails, none is left. */
  async start(entries: Entry[], folder: string, more: Partial<Inheritance> = {}): Promise<void> {
    await this.ports.release();
    if (entries.length === 0) return;
    // A step that fails has failed the running scope.
    const noteProgram = () => entries[0].isShared || void openCopies().catch(() => undefined);
    const channel = (this.channel = new Channel(noteProgram));
    try {
      await channel.open();
      for (const entry of entries) {
        const index = declared.entries.indexOf(entry);
        const port = this.ports.own[index] ?? entry.port;
        const settings = await this.settingsOf(entry, port, folder);
        const server = new Server(entry, settings, port, () => channel.processesOf(index));
        this.started.push(server);
        const { configured } = this.ports;
        const data: Briefing = {
          address: channel.address,
          server: index,
          isShared: entry.isShared,
          configured,
        };
        await server.start({
          ...more,
          companion: { file: require.resolve('./inside-server'), data },
        });
      }
    } catch (error) {
      await this.stop();
      throw error;
    }
  }

  async tell(order: Order): Promise<void> {
    await this.channel?.tell(order);
  }

  /** Rejects if one has exited. */
  async check(): Promise<void> {
    for (const server of this.started) await server.check();
  }

  /** What they have printed since this was last called. */
  takeOutput(): string {
    const outputs = this.started.flatMap(({ process }) => process?.output ?? []);
    const text = outputs.map(({ recent }) => recent).join('');
    for (const output of outputs) output.recent = '';
    return text;
  }

  async stop(): Promise<void> {
    for (const { process } of this.started.splice(0).reverse()) await process?.stop();
    this.channel?.close();
    this.channel = undefined;
  }

  private async settingsOf(
    { settings, isShared }: Entry,
    port: number | null,
    folder: string,
  ): Promise<Entry['settings']> {
    const inherited = Object.entries({ ...DEFAULTS, ...process.env, ...this.borrowed });
    const env = Object.fromEntries(inherited.filter(([, value]) => value !== null));
    const cwd = path.resolve(folder, settings.cwd ?? '');
    if (isShared) return { ...settings, cwd, env: { ...env, ...settings.env } as never };

    const { ports } = this;
    for (const [name, value] of Object.entries(settings.env ?? {}))
      if (value !== undefined) env[name] = ports.inVariable(name, `${value}`);
    // With several databases, no variable can say which one is meant.
    const hasOne = currentSession()!.plan!.templates.templates.length === 1;
    Object.assign(
      env,
      hasOne && variablesFor(await testDatabaseUrl()),
      port && { PORT: `${port}` },
    );
    return {
      ...settings,
      cwd,
      env: env as never,
      command: ports.inCommand(settings.command),
      url: ports.inAddresses(settings.url),
      port: settings.port && port!,
    };
  }
}
