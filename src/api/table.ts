import { makeTableHandle } from '../orm/orms';
import { blamingCaller } from '../strategy/helpers';
import type { NameTable } from '../typing/orm-subjects';

/**
 * A table, as the `model` of a factory. Its records are plain rows.
 *
 * @example
 * defineFactory('lineItem', { model: table('order_items'), attributes: { quantity: 1 } });
 */
export const table = blamingCaller(makeTableHandle) as NameTable;
