import { randomBytes } from 'node:crypto';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { attachRun, releaseRun, type Site } from '../../database/run';
import { formatReport, lintFailed } from '../../lint/report';
import type { Outcome, Request } from '../prepare/messages';
import { findCacheRoot, findProjectRoot } from '../root';
import type { Plan } from '../session';
import { writeDeclarations } from './declarations-on-disk';
import type { Driver } from './driver';
import { changedSince, digest } from './fingerprint';
import { withLock } from './lock';
import { readManifest, writeManifest } from './manifest';
import { SuiteError } from './suite-error';

export interface Run {
  plan: Plan;
  /** Files whose change calls for a new run, in watch mode. */
  watched: string[];
  /** Lint's advice, ready to print. */
  advice: string;
  end(): Promise<void>;
}

export function siteFor(driver: Driver): Site {
  const root = findProjectRoot(driver.rootDir);
  const name = digest(driver.rootDir, driver.name).slice(0, 16);
  let cacheDir = path.join(findCacheRoot(root), name);
  try {
    fs.mkdirSync(cacheDir, { recursive: true });
    fs.accessSync(cacheDir, fs.constants.W_OK);
  } catch {
    cacheDir = path.join(os.tmpdir(), `factory-jest-${name}`);
    fs.mkdirSync(cacheDir, { recursive: true, mode: 0o700 });
  }
  return { root, cacheDir, runId: randomBytes(6).toString('hex') };
}

function attach(site: Site, { plan, secrets }: Outcome): Promise<boolean> {
  return attachRun(site, plan.templates, secrets as Parameters<typeof attachRun>[2]);
}

function lintPassed({ lint }: Outcome): boolean {
  return !lint || !lintFailed(lint.report, lint.settings);
}

/** Brings the template up to date and lints, unless the cache shows that nothing has changed. */
export function prepare(driver: Driver, site: Site, lint?: Request['lint']): Promise<Outcome> {
  return withLock(site.cacheDir, async () => {
    const cached = driver.cache ? readManifest(site, driver.settings) : {};
    if (cached.outcome && lint === undefined && (await attach(site, cached.outcome))) {
      return cached.outcome;
    }
    const { askPreparingProcess } =
      require('./preparing-process') as typeof import('./preparing-process');
    const started = Date.now();
    const request = { site, lint, previous: cached.previous };
    const outcome = (await askPreparingProcess(driver, request)) as Outcome;
    if (!changedSince(outcome.inputs, started)) {
      writeManifest(site, driver.settings, outcome, lint === undefined && lintPassed(outcome));
    }
    if (await attach(site, outcome)) return outcome;
    throw new SuiteError(
      'factory-jest built the template database, but cannot reach it now. ' +
        'Check that the database server is still up, then run again.',
    );
  });
}

/** Everything that happens before the first test. It rejects if lint fails. */
export async function startRun(driver: Driver): Promise<Run> {
  if (process.env.NODE_ENV === 'production') {
    throw new SuiteError(
      'factory-jest does not run with NODE_ENV=production. Unset it, or set it to "test".',
    );
  }
  const site = siteFor(driver);
  const end = (): Promise<void> => releaseRun(site);
  try {
    const outcome = await prepare(driver, site);
    const { plan, types, lint, inputs } = outcome;
    if (plan.typesFile && types) writeDeclarations(plan.typesFile, types);
    const report = lint ? formatReport(lint.report, { root: site.root, verbose: false }) : '';
    if (!lintPassed(outcome))
      throw Object.assign(new SuiteError(report), { watched: inputs.paths });
    return { plan, watched: inputs.paths, advice: lint?.report.advice.length ? report : '', end };
  } catch (error) {
    await end();
    throw error;
  }
}
