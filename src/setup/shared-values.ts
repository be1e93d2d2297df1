import type { Scope } from '../scope/scope';
import { realmState } from '../support/realm-state';
import { deepCopy } from './deep-copy';

type Values = Map<symbol, unknown>;

/**
 * The `givenOnce` values as one scope sees them. An inner scope that reads any gets a copy of them
 * all at once, so records that pointed at each other still do.
 */
interface View {
  values: Values;
  /** What inner scopes copy from. No user code holds a reference into it. */
  sealed?: Values;
}

const views = realmState('shared-values', () => new WeakMap<Scope, View>());

function nearestView(scope: Scope | undefined): View | undefined {
  return scope && (views.get(scope) ?? nearestView(scope.parent));
}

/** Fixes the values that `scope` inherits, as the hooks of the blocks around it have left them. */
export function sealInherited(scope: Scope): Values {
  const outer = nearestView(scope.parent);
  return outer ? (outer.sealed ??= deepCopy(outer.values)) : new Map();
}

function viewOf(scope: Scope): View {
  if (!views.has(scope)) views.set(scope, { values: deepCopy(sealInherited(scope)) });
  return views.get(scope)!;
}

export function share(scope: Scope, key: symbol, value: unknown): void {
  const view = viewOf(scope);
  view.values.set(key, value);
  view.sealed = undefined;
}

export function isShared(scope: Scope, key: symbol): boolean {
  return nearestView(scope)?.values.has(key) ?? false;
}

export function sharedValue(scope: Scope, key: symbol): unknown {
  return viewOf(scope).values.get(key);
}
