import { dialectOf } from '../../orm/sequelize/connection/target';
import { storedColumns, type AnyModel } from '../../orm/sequelize/internals';
import type { Advice } from '../report';
import type { Trials } from '../trials';

interface Index {
  unique: boolean;
  fields: { attribute: string }[];
}

/** What the database says of the models' tables, which migrations may have made otherwise. */
export class Tables {
  private readonly keys = new Map<AnyModel, string[][]>();

  constructor(private readonly trials: Trials) {}

  /** The table's unique indexes, as the model's attributes. */
  async uniqueKeysOf(model: AnyModel): Promise<string[][]> {
    if (!this.keys.has(model)) {
      const indexes = await this.trials.tolerantly(model.name, () =>
        model.sequelize!.getQueryInterface().showIndex(model.getTableName()),
      );
      const columns = Object.entries(storedColumns(model));
      const nameOf = (column: string) => columns.find(([, { field }]) => field === column)?.[0];
      const keys = ((indexes ?? []) as Index[])
        .filter(({ unique }) => unique)
        .map(({ fields }) => fields.map(({ attribute }) => nameOf(attribute)))
        .filter((key): key is string[] => key.length > 0 && !key.includes(undefined));
      this.keys.set(model, keys);
    }
    return this.keys.get(model)!;
  }

  async missingColumns(model: AnyModel): Promise<Advice[]> {
    const sequelize = model.sequelize!;
    const described = await this.trials.tolerantly(model.name, () =>
      sequelize.getQueryInterface().describeTable(model.getTableName()),
    );
    // A model may have no table on purpose. A factory that needs one fails by itself.
    if (!described) return [];
    const fold = (name: string) =>
      dialectOf(sequelize).hasCaseSensitiveColumns ? name : name.toLowerCase();
    const present = Object.keys(described).map(fold);
    const missing = Object.entries(storedColumns(model))
      .map(([name, { field = name }]) => field)
      .filter((field) => !present.includes(fold(field)));
    const lacking: string[] = [];
    for (const field of missing) if (!(await this.canSelect(model, field))) lacking.push(field);
    if (lacking.length === 0) return [];
    const columns = lacking.map((field) => `"${field}"`).join(', ');
    return [
      {
        label: model.name,
        kind: 'missing-column',
        message: `The table "${model.tableName}" has no column ${columns}, which the model expects.`,
        fix: 'Add a migration, or take the attribute out of the model.',
      },
    ];
  }

  /** A table's description leaves out generated columns on SQLite, and system columns everywhere. */
  private async canSelect(model: AnyModel, field: string): Promise<boolean> {
    const sequelize = model.sequelize!;
    const queries = sequelize.getQueryInterface();
    const quoter = queries.queryGenerator as { quoteTable(table: unknown): string };
    const sql = `SELECT t.${queries.quoteIdentifier(field)} FROM ${quoter.quoteTable(model.getTableName())} t LIMIT 0`;
    return Boolean(await this.trials.tolerantly(model.name, () => sequelize.query(sql)));
  }
}
