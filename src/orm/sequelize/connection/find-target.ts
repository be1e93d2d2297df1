// Which of the project's databases an instance really logs in to.
import type { Sequelize } from 'sequelize';
import { isAnotherServer } from '../../../database/template/identity';
import { databaseSettings } from '../../../database/template/settings';
import type { ServerAccess } from '../../../database/store/store';
import { isCalled, isSameTarget, templateFor } from '../../../database/template/target';
import { copies } from '../../../database/template/copies';
import type { Target } from '../../../database/store/types';
import { internalsOf } from './internals';
import { loginOf } from './login';
import { memoryInstanceOf } from './memory-instance';
import { targetOf } from './target';

/** What is known as the instance is constructed, before it has any hook. */
export function settingsOf(sequelize: Sequelize): Target {
  const target = targetOf(sequelize);
  const isOwnMemory =
    target.database === ':memory:' &&
    !/[?&]cache=shared/.test(internalsOf(sequelize).options.storage ?? '');
  return isOwnMemory ? { ...target, instance: memoryInstanceOf(sequelize) } : target;
}

/** Where those settings led when the project was prepared. Hooks may lead the same ones apart. */
export function expectedTarget(settings: Target): Target {
  const targets = (databaseSettings().instances ?? [])
    .filter((instance) => isSameTarget(instance.settings, settings))
    .map(({ target }) => target);
  const isUnused = (target: Target): boolean =>
    !copies.some((copy) => isSameTarget(copy.target, target));
  return targets.find(isUnused) ?? targets[0] ?? settings;
}

/** Those of `known` that a login to `target` may reach, unless it is one of them as it stands. */
export function namesakesOf(target: Target, known: Target[]): Target[] {
  const asKnown = known.map((other) => ({ target: other }));
  if (templateFor(target, asKnown)) return [];
  return known.filter(
    (other) => other.dialect === target.dialect && isCalled(other, target.database),
  );
}

/** The first namesake whose server is not proved to be another than the instance's. */
export async function firstReached(
  sequelize: Sequelize,
  target: Target,
  namesakes: Target[],
  accessTo: (target: Target) => Promise<ServerAccess>,
): Promise<Target | undefined> {
  const own = async (): Promise<ServerAccess> => ({
    driver: internalsOf(sequelize).connectionManager.lib,
    login: await loginOf(sequelize),
  });
  for (const other of namesakes) {
    if (other.server === target.server) return other;
    if (!(await isAnotherServer(target.dialect, own, () => accessTo(other)))) return other;
  }
  return undefined;
}
