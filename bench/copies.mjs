// Templates, copies and scopes as under a runner, for the parts that measure in their own process.
import fs from 'node:fs';
import { createRequire } from 'node:module';
import os from 'node:os';
import path from 'node:path';

const require = createRequire(import.meta.url);
const { Sequelize } = require('sequelize');
const built = path.dirname(require.resolve('factory-jest'));
const { attachRun, releaseRun } = require(`${built}/database`);
const { closeDatabases } = require(`${built}/database/template/close`);
const { guardDatabases } = require(`${built}/database/template/guard`);
const { guardSequelize } = require(`${built}/orm/sequelize/connection/guard`);
const { buildTemplates } = require(`${built}/project/build/build-templates`);
const { prepare } = require(`${built}/database/isolation`);
const { copies } = require(`${built}/database/template/copies`);
const { templateFor } = require(`${built}/database/template/target`);
const { watchSequelize } = require(`${built}/orm/sequelize/instances`);
const { enterScope, leaveScope, runAs } = require(`${built}/scope/stack`);

/** Runs `work` as a test. Gives its result, and the milliseconds that undoing it took. */
export async function inTest(work, isReal = false, kind = 'test') {
  const scope = enterScope(kind, 'bench', isReal);
  for (const copy of copies) await prepare(copy);
  const result = await runAs(scope, work);
  const start = performance.now();
  const [failure] = await leaveScope(scope);
  if (failure) throw failure;
  return { result, leaving: performance.now() - start };
}

/**
 * `define(connect)` makes the applications, each with an optional `seed`, and `measure` gets them
 * inside a file's scope. The database that `connect(place, name)` names is never made.
 */
export async function onCopies(define, measure, config = {}) {
  const root = fs.mkdtempSync(path.join(os.tmpdir(), 'fj-bench-'));
  const site = { root: process.cwd(), cacheDir: root, runId: String(process.pid) };
  watchSequelize(Sequelize);
  guardDatabases(site, {});
  guardSequelize(Sequelize);
  const apps = define(({ dialect, url }, name) =>
    dialect === 'sqlite'
      ? new Sequelize({ dialect, storage: path.join(root, name), logging: false })
      : new Sequelize(Object.assign(new URL(url), { pathname: name }).href, { logging: false }),
  );
  const seed = () => Promise.all(apps.flat().map((app) => app.seed?.()));
  const { record, secrets } = await buildTemplates({ seed });
  await closeDatabases();
  await attachRun(site, record, secrets);
  guardDatabases(site, { ...config, templates: record });
  const file = enterScope('file', 'bench');
  try {
    return await measure(apps);
  } finally {
    await leaveScope(file);
    await closeDatabases();
    await releaseRun(site);
    for (const copy of copies) {
      await (await copy.store()).drop(templateFor(copy.target, record.templates).name);
      await copy.close();
    }
    fs.rmSync(root, { recursive: true, force: true });
  }
}
