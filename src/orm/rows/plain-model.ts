import type { Table } from '../../database/catalogue/catalogue';
import { registry } from '../../factory/definition/registry';
import type { RowModel } from './row-model';

/** The model that reaches a table in plain SQL, whichever ORM has a model for it too. */
export function plainModelOf(table: Table): RowModel | undefined {
  return registry.orms
    .map((orm) => orm.covering?.(table)?.model as RowModel | undefined)
    .find((model) => model?.isPlainTable);
}
