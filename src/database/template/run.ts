// The runner's own process. It has no ORM, and lives exactly as long as the run.
import fs from 'node:fs';
import path from 'node:path';
import { realmState } from '../../support/realm-state';
import { catalogueFile } from '../catalogue/files';
import { dialectNamed, dialects } from '../dialects';
import { loadDriver } from '../drivers/find-driver';
import { releaseAtExit } from './release-at-exit';
import { claim, readClaims, withdrawClaim } from './claims';
import { FREE, folderOf, parseName, projectOf, runOf, type ParsedName } from '../store/names';
import { SAVED_STATE } from './saved-state';
import { databasesOf, isCurrent, isIntact, templatesOf } from './soundness';
import { refuseProduction } from './settings';
import type { Store } from '../store/store';
import type { Secrets, Site, Template, TemplateRecord } from '../store/types';

export type { Site };

/** After so many days anyone may drop a template that is not in use: its checkout may be gone. */
const ABANDONED_DAYS = 7;

interface Attachment {
  stores: Store[];
  callOffRelease?: () => void;
}

const attached = realmState('attached-runs', () => new Map<string, Attachment>());
const keyOf = (site: Site): string => `${site.runId} ${site.cacheDir}`;
const closeAll = (stores: Store[]): Promise<unknown> =>
  Promise.allSettled(stores.map((store) => store.close()));

function detach(site: Site): Store[] {
  const { stores = [], callOffRelease } = attached.get(keyOf(site)) ?? {};
  attached.delete(keyOf(site));
  callOffRelease?.();
  return stores;
}

function storeOfFiles(site: Site, dialect: string, database: string): Store {
  return dialectNamed(dialect).openStore({
    folder: folderOf(site),
    login: { database, options: {} },
  });
}

function storeFor(site: Site, { target, name }: Template, secrets: Secrets): Store {
  const dialect = dialectNamed(target.dialect);
  if (!dialect.hasServer) return storeOfFiles(site, target.dialect, target.database);
  const { login, driver } = secrets[name];
  return dialect.openStore({ folder: folderOf(site), login, driver: loadDriver(driver) });
}

type Verdict = (name: string, parsed: ParsedName) => boolean | Promise<boolean>;

async function sweep(site: Site, store: Store, judge: () => Verdict): Promise<void> {
  // Listed before the judging starts: a run makes its claim before its databases.
  const names = await store.list();
  const isWaste = judge();
  for (const name of names) {
    const parsed = parseName(name);
    if (!parsed || !(await isWaste(name, parsed))) continue;
    for (const note of [FREE, SAVED_STATE]) {
      fs.rmSync(path.join(folderOf(site), name + note), { force: true });
    }
    fs.rmSync(catalogueFile(site, name), { force: true });
    // It may be another role's, or another run may be dropping it too.
    await store.drop(name).catch(() => undefined);
  }
}

function leftBehind(site: Site, store: Store): Verdict {
  const claimed = readClaims(site);
  const inUse = async (token: string): Promise<boolean> =>
    claimed.has(token) || ((await store.isHeld?.(token)) ?? false);

  return async (name, { kind, project, run, ageInDays }) => {
    const ourProject = project === projectOf(site);
    // In watch mode a run outlives its templates, and attaches again while no file is running.
    const ourRun = ourProject && run === runOf(site);
    if (kind === 'copy') return ourRun || !(await inUse(run));
    if (!ourProject && ageInDays <= ABANDONED_DAYS) return false;
    return !(await inUse(name)) && (ourRun || !(await inUse(run)));
  };
}

/** Drops what dead runs left, and the templates of this checkout that nobody uses. */
export function clearLeftovers(site: Site, store: Store): Promise<void> {
  fs.mkdirSync(folderOf(site), { recursive: true });
  return sweep(site, store, () => leftBehind(site, store));
}

/**
 * Marks the run as alive and clears what dead runs left. False means that the project has to be
 * prepared again: its templates are gone, stale or out of reach.
 */
export async function attachRun(
  site: Site,
  record: TemplateRecord,
  secrets: Secrets,
  { releasesAtExit = true, checksConfigured = true } = {},
): Promise<boolean> {
  refuseProduction();
  const templates = templatesOf(record);
  if (!templates) return false;
  claim(site, templates.flatMap(databasesOf));

  const stores: Store[] = [];
  try {
    for (const template of templates) {
      const store = storeFor(site, template, secrets);
      stores.push(store);
      try {
        await store.hold?.(runOf(site));
        const isSound =
          (await isIntact(site, store, template)) &&
          (!checksConfigured || (await isCurrent(store, template)));
        if (!isSound) throw new Error('The template is not sound.');
      } catch (error) {
        // A login that needs a function works only where the project is loaded.
        if (secrets[template.name]?.vouchedIn !== site.runId) throw error;
        await closeAll(stores.splice(-1));
      }
    }
  } catch {
    // Preparing meets the same fault, and can say what it is.
    await closeAll(stores);
    return false;
  }
  // A test file may have opened a database of its own that is a file.
  for (const { name, hasServer } of dialects) {
    if (hasServer || templates.some(({ target }) => target.dialect === name)) continue;
    stores.push(storeOfFiles(site, name, ':memory:'));
  }
  await closeAll(detach(site));
  const callOffRelease = releasesAtExit ? releaseAtExit({ site, record, secrets }) : undefined;
  attached.set(keyOf(site), { stores, callOffRelease });
  await Promise.allSettled(stores.map((store) => clearLeftovers(site, store)));
  return true;
}

/** Drops this run's copies. What cannot be dropped now is left to the next run. */
export async function releaseRun(site: Site): Promise<void> {
  const stores = detach(site);
  // First, so that a worker which outlives the run drops its copy itself.
  withdrawClaim(site);
  const isOurCopy: Verdict = (_name, { kind, project, run }) =>
    kind === 'copy' && project === projectOf(site) && run === runOf(site);
  await Promise.allSettled(stores.map((store) => sweep(site, store, () => isOurCopy)));
  await closeAll(stores);
}
