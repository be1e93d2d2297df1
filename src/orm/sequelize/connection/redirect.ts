// Gives each instance its copy: at once by its settings, and for good once its login is known.
import type { Sequelize } from 'sequelize';
import { hookState } from '../../../database/outside/hook-state';
import { copies, copyFor, knownTargets } from '../../../database/template/copies';
import type { Client, Copy } from '../../../database/template/copy';
import { counted } from '../../../database/template/quiet';
import { databaseSettings } from '../../../database/template/settings';
import type { ServerAccess } from '../../../database/store/store';
import { isCalled, isSameTarget, templateFor } from '../../../database/template/target';
import type { Target } from '../../../database/store/types';
import { realmState } from '../../../support/realm-state';
import { explainFailures } from './explain-failures';
import { expectedTarget, firstReached, namesakesOf, settingsOf } from './find-target';
import { internalsOf, wrapMethod } from './internals';
import { hookedWriterConfig } from './login';
import { redirectToFile } from './redirect-to-file';
import { redirectToServer } from './redirect-to-server';
import { targetOf } from './target';

interface Redirection {
  readonly settings: Target;
  copy: Copy;
  client: Client;
  /** Whether `copy` is known to be the right one. */
  isSettled: boolean;
  settling?: Promise<void>;
  onMove?(copy: Copy): void;
}

const redirected = realmState('redirected', () => new Map<Sequelize, Redirection>());

/** The instances whose connections reach a copy, oldest first. */
export function instancesOn(copy: Copy): Sequelize[] {
  return [...redirected.keys()].filter((sequelize) => redirected.get(sequelize)!.copy === copy);
}

/** `sync({ match })` is a check on the name that the user chose. */
function matchConfiguredName(sequelize: Sequelize, configured: string): void {
  const instance = internalsOf(sequelize);
  wrapMethod(instance, 'sync', (sync, options) => {
    const match = options?.match ?? instance.options.sync?.match;
    return sync(match?.test(configured) ? { ...options, match: undefined } : options);
  });
}

function countQueries(sequelize: Sequelize): void {
  const state = databaseSettings();
  wrapMethod(internalsOf(sequelize), 'query', (query, ...args) => {
    const [sql] = args;
    if (!state.preparing) return query(...args);
    return counted(typeof sql === 'string' ? sql : sql?.query, () => query(...args));
  });
}

/** From now on the instance's connections reach a copy, made when it is first needed. */
export function redirect(sequelize: Sequelize): Copy {
  const state = databaseSettings();
  const known = redirected.get(sequelize);
  if (known) return known.copy;

  const settings = settingsOf(sequelize);
  const copy = copyFor(expectedTarget(settings));
  const { hasServer } = copy.dialect;
  const redirection = { settings, copy, isSettled: !hasServer } as Redirection;
  redirected.set(sequelize, redirection);
  redirection.client = hasServer
    ? redirectToServer(sequelize, () => redirection.copy)
    : redirectToFile(sequelize, copy);
  redirection.client.settle = settleInstances;
  copy.clients.push(redirection.client);
  if (hasServer) matchConfiguredName(sequelize, settings.database);
  const template = templateFor(copy.target, state.templates);
  internalsOf(sequelize).options.databaseVersion ||= template?.serverVersion ?? 0;
  if (state.preparing) countQueries(sequelize);
  else explainFailures(sequelize, () => redirection.copy);
  return copy;
}

/** The databases that were prepared, and those that instances are known to log in to. */
function settledTargets(): Target[] {
  const prepared = (databaseSettings().instances ?? []).map(({ target }) => target);
  const settled = [...redirected.values()].filter(({ isSettled }) => isSettled);
  return [...settled.map(({ copy }) => copy.target), ...prepared];
}

function accessTo(target: Target): Promise<ServerAccess> {
  const [client] = copyFor(target).clients;
  return client?.access() ?? hookState.redirector!.destination(target).access!();
}

async function move(redirection: Redirection, copy: Copy): Promise<void> {
  const { copy: left, client } = redirection;
  if (copy === left) return;
  if (left.clients.length === 1) {
    await left.close();
    copies.splice(copies.indexOf(left), 1);
  }
  left.clients.splice(left.clients.indexOf(client), 1);
  copy.clients.push(client);
  redirection.copy = copy;
  redirection.onMove?.(copy);
}

async function findCopy(sequelize: Sequelize, redirection: Redirection): Promise<void> {
  const target = targetOf(sequelize, await hookedWriterConfig(sequelize));
  // Of two addresses of one database, the older instance's is the one that copies are made at.
  for (const [older, { copy }] of redirected) {
    if (older === sequelize) break;
    if (isCalled(copy.target, target.database)) await settle(older)?.catch(() => undefined);
  }
  const namesakes = namesakesOf(target, settledTargets());
  const reached = await firstReached(sequelize, target, namesakes, accessTo);
  await move(redirection, copyFor(reached ?? target));
  redirection.isSettled = true;
}

/** Whether the settings alone show that the instance has the right copy. */
function isPlainlyRight(sequelize: Sequelize, { copy }: Redirection): boolean {
  if (internalsOf(sequelize).hasHook('beforeConnect')) return false;
  const others = knownTargets().filter((other) => other !== copy.target);
  const isPrepared = templateFor(copy.target, databaseSettings().templates) !== undefined;
  return (
    isSameTarget(targetOf(sequelize), copy.target) &&
    (isPrepared || namesakesOf(copy.target, others).length === 0)
  );
}

/** Finds out which database the instance logs in to. Gives nothing if that is known. */
function settle(sequelize: Sequelize): Promise<void> | undefined {
  const redirection = redirected.get(sequelize)!;
  redirection.isSettled ||= !redirection.settling && isPlainlyRight(sequelize, redirection);
  if (redirection.isSettled) return undefined;
  return (redirection.settling ??= findCopy(sequelize, redirection).finally(() => {
    redirection.settling = undefined;
  }));
}

/** Has that found out before the instance's first connection. Wrap `getConnection` before this. */
export function settleBeforeUse(sequelize: Sequelize, onMove: (copy: Copy) => void): void {
  const redirection = redirected.get(sequelize)!;
  if (redirection.isSettled) return;
  redirection.onMove = onMove;
  wrapMethod(
    internalsOf(sequelize).connectionManager,
    'getConnection',
    (getConnection, wanted) =>
      settle(sequelize)?.then(() => getConnection(wanted)) ?? getConnection(wanted),
  );
}

/** Finds that out for every instance. One whose hook fails meets the failure when it connects. */
function settleInstances(): Promise<void> | undefined {
  const unsettled = [...redirected].filter(([, { isSettled }]) => !isSettled);
  if (unsettled.length === 0) return undefined;
  return (async () => {
    for (const [sequelize] of unsettled) await settle(sequelize)?.catch(() => undefined);
  })();
}

/** What the instances that reach a copy were constructed with. */
export function settingsOn(copy: Copy): Target[] {
  return instancesOn(copy).map((sequelize) => redirected.get(sequelize)!.settings);
}
