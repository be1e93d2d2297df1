// A shared server belongs to no worker, so there is no copy that it could be given.
import fs from 'node:fs';
import path from 'node:path';
import { Mailbox } from '../../src/database/outside/children/mailbox';
import type { Plan } from '../../src/project/session';
import { SuiteError } from '../../src/project/run/suite-error';
import type { Servers } from './servers';
import type { Entry } from './web-servers';

const REFUSAL =
  "A shared server opened the project's database, and was refused: each worker has a copy of its " +
  'own. Take that server out of `shared`.';

/** Returns the step that stops them, and rejects if one has exited or was refused. */
export async function startShared(
  servers: Servers,
  entries: Entry[],
  { plan, folder, runFolder }: { plan: Plan; folder: string; runFolder: string },
): Promise<() => Promise<void>> {
  const mailbox = new Mailbox(fs.mkdtempSync(path.join(runFolder, 'shared-')));
  const { templates, instances = [] } = plan.templates;
  const targets = [...templates, ...instances].map(({ target }) => target);
  for (const target of targets)
    mailbox.setPermit(target, { id: 1, location: '', refusal: REFUSAL });
  const wasRefused = (): boolean => targets.some((target) => mailbox.has(target, 'used'));

  const stop = async (): Promise<void> => {
    await servers.check().finally(() => servers.stop());
    if (wasRefused()) throw new SuiteError(REFUSAL);
  };
  await servers.start(entries, folder, { mailbox: mailbox.folder }).catch((error: Error) => {
    throw wasRefused() ? new SuiteError(`${REFUSAL}\n\n${error.message}`) : error;
  });
  if (wasRefused()) await stop();
  return stop;
}
