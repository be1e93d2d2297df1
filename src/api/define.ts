import type { Root } from '../typing/namespace';
import { root } from './bind';

/**
 * Registers a factory, and returns a handle that carries its types. Export the handle, so that the
 * generated declarations can reach them.
 *
 * @example
 * export const user = defineFactory('user', {
 *   model: User,
 *   attributes: {
 *     name: sequence((n) => `User ${n}`),
 *     email: ({ name }) => `${name.replace(' ', '.')}@example.com`,
 *   },
 *   traits: { admin: { role: 'admin' } },
 * });
 */
export const defineFactory: Root['defineFactory'] = root.defineFactory;

/**
 * Adds to a factory that is defined elsewhere. Its children inherit the change.
 *
 * @example
 * modifyFactory('user', { attributes: { locale: 'fr' } });
 */
export const modifyFactory: Root['modifyFactory'] = root.modifyFactory;

/**
 * Defines a trait that every factory can use.
 *
 * @example
 * defineTrait('archived', { archivedAt: () => new Date() });
 */
export const defineTrait: Root['defineTrait'] = root.defineTrait;

/**
 * Adds a layer below every factory.
 *
 * @example
 * defineDefaults({ afterCreate: (record) => searchIndex.add(record) });
 */
export const defineDefaults: Root['defineDefaults'] = root.defineDefaults;

/**
 * Defines a global sequence, for `sequence(name)` and `generate(name)`.
 *
 * @example
 * defineSequence('email', (n) => `user${n}@example.com`);
 */
export const defineSequence: Root['defineSequence'] = root.defineSequence;

/**
 * Defines a way to turn a factory into a result, and returns its helper, with `.list` and `.pair`.
 *
 * @example
 * const json = defineStrategy('json', {
 *   result: (evaluation) => JSON.stringify(evaluation.attributes()),
 * });
 * json('user', 'admin');
 */
export const defineStrategy: Root['defineStrategy'] = root.defineStrategy;

/**
 * Puts one sequence back to its start, or all of them.
 *
 * @example
 * rewindSequences('user.email');
 */
export const rewindSequences: Root['rewindSequences'] = root.rewindSequences;

/**
 * Sets the next value that a sequence counts, as it is before formatting.
 *
 * @example
 * setSequence('invoice.number', 1000);
 */
export const setSequence: Root['setSequence'] = root.setSequence;
