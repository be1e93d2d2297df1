import { createRequire } from 'node:module';
import * as vitest from 'vitest';
import { InputTracker } from '../../src/project/prepare/input-tracker.js';
import { REQUEST_VARIABLE, type Request } from '../../src/project/prepare/messages.js';
import { serveRequest } from '../../src/project/prepare/serve-request.js';
import { setRunner } from '../../src/setup/runner.js';
import { noteModuleMocks } from '../../src/support/module-mocks.js';
import { mockCallsIn } from '../helper-use.js';
import { equipRealm, guardRealm } from './realm.mjs';
import {
  BaseRunner,
  checkPrivates,
  evaluatedExports,
  evaluatedFiles,
} from './vitest-internals.mjs';

const require = createRequire(import.meta.url);

/** Prepares the project in place of importing a test file. No test exists, so no hook runs. */
export class PreparingRunner extends BaseRunner {
  private readonly request = JSON.parse(process.env[REQUEST_VARIABLE] as string) as Request;
  private readonly tracker = new InputTracker();
  private readonly loader = guardRealm(this, this.request.site);
  private hasStarted = false;

  private start(): void {
    this.hasStarted = true;
    checkPrivates(this);
    equipRealm(this);
    noteModuleMocks(() => mockCallsIn(this.config.setupFiles));
    setRunner({
      isCollecting: () => true,
      beforeAll() {},
      beforeEach() {},
      markRealTransactions() {},
    });
    this.tracker.start(process);
  }

  override async importFile(filepath: string, source: 'collect' | 'setup'): Promise<unknown> {
    if (!this.hasStarted) this.start();
    if (source === 'setup') return super.importFile(filepath, source);
    vitest.vi.useRealTimers();
    const { request, tracker, loader } = this;
    const loadedFiles = (): string[] => {
      for (const file of [...evaluatedFiles(this), ...Object.keys(require.cache)])
        tracker.noteModule(file);
      return tracker.loadedModules();
    };
    const exportsOf = (file: string): unknown =>
      evaluatedExports(this, file) ?? require.cache[file]?.exports;
    return serveRequest({ request, tracker, loader, loadedFiles, exportsOf });
  }
}
