// Loads what Mocha would load before its first test file, and prepares the project there.
import { InputTracker } from '../../src/project/prepare/input-tracker';
import { REQUEST_VARIABLE, type Request } from '../../src/project/prepare/messages';
import { compiledFiles } from '../../src/project/prepare/native-loading';
import { serveRequest } from '../../src/project/prepare/serve-request';
import { setRunner } from '../../src/setup/runner';
import { exportsOf } from '../node-realm';
import type { MochaPayload } from './launcher';
import { loadRequired, mochaClass } from './mocha-internals';
import { equipRealm } from './realm';

async function main({
  mocha: folder,
  require: required,
  file,
  ui,
  nodeEnv,
}: MochaPayload): Promise<void> {
  const request = JSON.parse(process.env[REQUEST_VARIABLE] as string) as Request;
  const Mocha = mochaClass(folder);
  const loader = equipRealm(folder, request.site);
  setRunner({
    isCollecting: () => true,
    beforeAll() {},
    beforeEach() {},
    mark() {},
  });
  const tracker = new InputTracker();
  tracker.start(process);

  await loadRequired(folder, required);
  // These may declare hooks, which never run.
  const mocha = new Mocha({ ui });
  for (const each of file) mocha.addFile(each);
  await mocha.loadFilesAsync();
  if (nodeEnv) process.env.NODE_ENV = nodeEnv;

  const loadedFiles = (): string[] => {
    for (const each of compiledFiles()) tracker.noteModule(each);
    return tracker.loadedModules();
  };
  await serveRequest({ request, tracker, loader, loadedFiles, exportsOf });
}

process.once('message', (payload: MochaPayload) => {
  process.on('disconnect', () => process.exit(1));
  main(payload)
    .catch((error: unknown) => console.error(error))
    .finally(() => process.exit());
});
