import { makeAssociation, makeMany } from '../factory/definition/declared-association';
import { makeSequence } from '../factory/sequence/sequence';
import { blamingCaller } from '../strategy/helpers';
import type { DeclareAssociation, DeclareMany, DeclareSequence } from '../typing/declare-attribute';

/**
 * An attribute whose value counts up with each record. A name refers to a global sequence.
 *
 * @example
 * attributes: { email: sequence((n) => `user${n}@example.com`), code: sequence({ start: 'a' }) }
 */
export const sequence = blamingCaller((...args: unknown[]) =>
  makeSequence(args),
) as unknown as DeclareSequence;

/**
 * A belongs-to or has-one attribute. Without a factory it takes the one with the attribute's name,
 * else the target model's.
 *
 * @example
 * attributes: { author: association('user', 'admin', { name: 'Ada' }) }
 */
export const association = blamingCaller((...args: unknown[]) =>
  makeAssociation(args),
) as unknown as DeclareAssociation;

/**
 * A has-many or belongs-to-many attribute. The children point at the owner.
 *
 * @example
 * traits: { withPosts: { posts: many('post', ({ postsCount }) => postsCount) } }
 */
export const many = blamingCaller((factory: unknown, count: unknown, ...args: unknown[]) =>
  makeMany(factory, count, args),
) as unknown as DeclareMany;
