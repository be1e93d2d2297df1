// For the profiler: what listeners, subscribers and a data source's options at start cost.
import type { DataSource } from 'typeorm';
import type { Values } from '../../factory/adapter';
import { realmState } from '../../support/realm-state';
import type { HookWatcher } from '../orm';

const profiler = realmState('typeorm-timing', () => ({
  around: undefined as HookWatcher | undefined,
  wrapped: new WeakSet<object>(),
}));

export function timeWith(around: HookWatcher): void {
  profiler.around = around;
}

export const timed = (owner: string, what: string, run: () => unknown): unknown =>
  profiler.around ? profiler.around(owner, what, run) : run();

function wrap(holder: object, method: string, owner: string, what: string): void {
  const run = (holder as Values)[method];
  if (typeof run !== 'function') return;
  (holder as Values)[method] = (...args: unknown[]) =>
    timed(owner, what, () => run.apply(holder, args));
}

const EVENTS = ['Insert', 'Update', 'Remove', 'SoftRemove', 'Recover']
  .flatMap((event) => [`before${event}`, `after${event}`])
  .concat('afterLoad');

/** It is called again and again, since NestJS's providers add themselves as subscribers. */
export function timeHooks({ entityMetadatas, subscribers }: DataSource): void {
  const { around, wrapped } = profiler;
  if (!around) return;
  const isNew = (hook: object): boolean => !wrapped.has(hook) && !!wrapped.add(hook);
  for (const { name, listeners } of entityMetadatas)
    for (const each of listeners.filter(isNew)) wrap(each, 'execute', name, each.propertyName);
  for (const each of subscribers.filter(isNew))
    for (const event of EVENTS) wrap(each, event, each.constructor.name, event);
}
