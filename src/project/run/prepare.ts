// Decides whether the preparing process has to run, and keeps what it made.
import { randomBytes } from 'node:crypto';
import { attachRun, releaseRun, type Site } from '../../database/run';
import { lintFailed } from '../../lint/report';
import type { JobResult, Outcome, Request } from '../prepare/messages';
import { findProjectRoot } from '../root';
import { cacheFolder } from './cache-folder';
import { listChanges } from './changes';
import type { Launcher } from './launcher';
import { changedSince, digest } from './fingerprint';
import { withLock } from './lock';
import { readManifest, writeManifest, type Cached } from './manifest';
import { SuiteError } from './suite-error';

export function siteFor(launcher: Launcher): Site {
  const root = findProjectRoot(launcher.rootDir);
  const cacheDir = cacheFolder(root, digest(launcher.rootDir, launcher.name).slice(0, 16));
  return { root, cacheDir, runId: randomBytes(6).toString('hex') };
}

export function lintPassed({ lint }: Outcome): boolean {
  return !lint || !lintFailed(lint.report, lint.settings);
}

function attach(site: Site, { plan, secrets }: Outcome): Promise<boolean> {
  return attachRun(site, plan.templates, secrets as Parameters<typeof attachRun>[2]);
}

function cachedFor(launcher: Launcher, site: Site): Cached {
  return launcher.cache ? readManifest(site, launcher.settings) : { changes: [] };
}

function ask<Answer>(launcher: Launcher, request: Omit<Request, 'address'>): Promise<Answer> {
  const { askPreparingProcess } =
    require('./preparing-process') as typeof import('./preparing-process');
  return askPreparingProcess(launcher, request) as Promise<Answer>;
}

/** Brings the template up to date and lints, unless the cache shows that nothing has changed. */
export function prepare(launcher: Launcher, site: Site, lint?: Request['lint']): Promise<Outcome> {
  return withLock(site.cacheDir, async () => {
    const { outcome: last, previous, changes } = cachedFor(launcher, site);
    if (last && lint === undefined) {
      if (await attach(site, last)) return last;
      changes.push('the template is gone, out of reach, or older than the database that it copies');
    }
    if (changes.length > 0) {
      process.stderr.write(`factory-jest: preparing again, because ${listChanges(changes)}.\n`);
    }
    const started = Date.now();
    const outcome = await ask<Outcome>(launcher, { site, lint, previous });
    if (!changedSince(outcome.inputs, started)) {
      writeManifest(site, launcher.settings, outcome, lint === undefined && lintPassed(outcome));
    }
    if (await attach(site, outcome)) return outcome;
    throw new SuiteError(
      'factory-jest built the template database, but cannot reach it now. ' +
        'Check that the database server is still up, then run again.',
    );
  });
}

/** Runs a job of the command in the loaded project. A template that it builds serves the next run. */
export function runInProject(
  launcher: Launcher,
  job: NonNullable<Request['job']>,
): Promise<unknown> {
  const site = siteFor(launcher);
  const running = withLock(site.cacheDir, async () => {
    const previous = job.needsDatabase ? cachedFor(launcher, site).previous : undefined;
    const started = Date.now();
    const { value, outcome } = await ask<JobResult>(launcher, { site, job, previous, lint: false });
    if (outcome && !changedSince(outcome.inputs, started)) {
      writeManifest(site, launcher.settings, outcome, false);
    }
    return value;
  });
  return running.finally(() => releaseRun(site));
}
