import {
  findNamed,
  type Catalogue,
  type Table,
  type TableColumn,
} from '../../database/catalogue/catalogue';

/** A model's table, as the catalogue has it, joined to the model by column. */
export class ModelTable {
  private readonly columns = new Map<string, TableColumn>();
  private readonly attributes = new Map<TableColumn, string>();

  /** `stored` holds each attribute with its column. Of two on one column, the first stands for both. */
  constructor(
    readonly table: Table,
    readonly catalogue: Catalogue,
    stored: readonly (readonly [attribute: string, column: string])[],
  ) {
    for (const [name, columnName] of stored) {
      const column = findNamed(table.columns, columnName);
      if (!column) continue;
      this.columns.set(name, column);
      if (!this.attributes.has(column)) this.attributes.set(column, name);
    }
  }

  columnOf(attribute: string): TableColumn | undefined {
    return this.columns.get(attribute);
  }

  attributeOf(columnName: string): string | undefined {
    const column = findNamed(this.table.columns, columnName);
    return column && this.attributes.get(column);
  }

  /** Nothing if the model lacks one of the columns. */
  attributesOf(columns: readonly string[]): string[] | undefined {
    const names = columns.map((column) => this.attributeOf(column));
    return names.includes(undefined) ? undefined : (names as string[]);
  }
}
