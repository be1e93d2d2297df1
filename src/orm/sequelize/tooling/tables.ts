// What the database says of a model's table now. A script has no catalogue to ask.
import type { Tolerantly } from '../../tooling';
import { dialectOf } from '../connection/target';
import { storedColumns, type AnyModel } from '../internals';

interface Index {
  unique: boolean;
  fields: { attribute: string }[];
}

export async function readUniqueKeys(model: AnyModel, tolerantly: Tolerantly): Promise<string[][]> {
  const indexes = await tolerantly(() =>
    model.sequelize!.getQueryInterface().showIndex(model.getTableName()),
  );
  const columns = Object.entries(storedColumns(model));
  const nameOf = (column: string) => columns.find(([, { field }]) => field === column)?.[0];
  return ((indexes ?? []) as Index[])
    .filter(({ unique }) => unique)
    .map(({ fields }) => fields.map(({ attribute }) => nameOf(attribute)))
    .filter((key): key is string[] => key.length > 0 && !key.includes(undefined));
}

/** A table's description leaves out generated columns on SQLite, and system columns everywhere. */
function select(model: AnyModel, field: string): Promise<unknown> {
  const sequelize = model.sequelize!;
  const queries = sequelize.getQueryInterface();
  const quoter = queries.queryGenerator as { quoteTable(table: unknown): string };
  const table = quoter.quoteTable(model.getTableName());
  return sequelize.query(`SELECT t.${queries.quoteIdentifier(field)} FROM ${table} t LIMIT 0`);
}

export async function readMissingColumns(
  model: AnyModel,
  tolerantly: Tolerantly,
): Promise<string[]> {
  const sequelize = model.sequelize!;
  const described = await tolerantly(() =>
    sequelize.getQueryInterface().describeTable(model.getTableName()),
  );
  // A model may have no table on purpose. A factory that needs one fails by itself.
  if (!described) return [];
  const fold = (name: string) =>
    dialectOf(sequelize).hasCaseSensitiveColumns ? name : name.toLowerCase();
  const present = Object.keys(described).map(fold);
  const missing: string[] = [];
  for (const [name, { field = name }] of Object.entries(storedColumns(model))) {
    if (present.includes(fold(field)) || (await tolerantly(() => select(model, field)))) continue;
    missing.push(field);
  }
  return missing;
}
