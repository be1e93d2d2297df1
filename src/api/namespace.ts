import { openNamespace } from '../factory/definition/namespace';
import { checkNoMore } from '../factory/errors/errors';
import { blamingCaller } from '../strategy/helpers';
import type { Namespace } from '../typing/namespace';
import { bind } from './bind';

interface NamespaceOptions {
  /** An ORM's instance, an object or array of models, or a function that gives one of these. */
  models?: object;
}

/**
 * The define functions and the helpers, bound to a scope. Inside, a name is looked up in the
 * namespace and then at the root; `'/user'` means the root.
 *
 * @example
 * const billing = namespace('billing');
 * billing.defineFactory('invoice', { model: Invoice });
 * await create('billing/invoice');
 */
export const namespace: <Name extends string>(
  name: Name,
  options?: NamespaceOptions,
) => Namespace<Name> = blamingCaller((name, options, ...extra: unknown[]) => {
  checkNoMore(extra, 'namespace()');
  return bind(openNamespace(name, options) as typeof name);
});
