// The global setup of the Playwright that prepares the project. See launcher.ts.
import { InputTracker } from '../../src/project/prepare/input-tracker';
import { REQUEST_VARIABLE, type Request } from '../../src/project/prepare/messages';
import { compiledFiles } from '../../src/project/prepare/native-loading';
import { serveRequest } from '../../src/project/prepare/serve-request';
import { exportsOf } from '../node-realm';
import { equipRealm } from './realm';

export default async function prepare(): Promise<void> {
  const request = JSON.parse(process.env[REQUEST_VARIABLE] as string) as Request;
  const loader = equipRealm(request.site);
  const tracker = new InputTracker();
  tracker.start(process);
  const loadedFiles = (): string[] => {
    for (const each of compiledFiles()) tracker.noteModule(each);
    return tracker.loadedModules();
  };
  await serveRequest({ request, tracker, loader, loadedFiles, exportsOf });
  process.exit();
}
