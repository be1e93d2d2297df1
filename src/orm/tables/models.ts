// A model for each table of the project's databases, and the names by which their factories go.
import path from 'node:path';
import type { Table } from '../../database/catalogue/catalogue';
import { remember } from '../../factory/values';
import { realmState } from '../../support/realm-state';
import { catalogues, projectDatabases } from '../databases';
import { rowDatabase } from '../rows/database';
import { shortName } from '../rows/names';
import type { RowDatabase } from '../rows/row-model';
import { tableSettings } from '../settings';
import { TableModel } from './table-model';

const cache = realmState<{ key?: string; models: TableModel[] }>('table-models', () => ({
  models: [],
}));

/** The table's name, and then with more and more of its schema and its database before it. */
function spellingsOf({ dialect, name: database }: RowDatabase, { schema, name }: Table): string[] {
  const place = dialect.hasServer ? database : path.parse(database).name;
  const places = dialect.hasSchemas ? [schema, place, `${place}.${schema}`] : [place];
  return [name, ...places.map((each) => `${each}.${name}`)];
}

function makeModels(): TableModel[] {
  const all = projectDatabases().flatMap((known) => {
    const catalogue = known.catalogue();
    if (!catalogue) return [];
    const database = rowDatabase(known, catalogue);
    return catalogue.tables
      .filter(({ partitionOf }) => !partitionOf)
      .map((table) => {
        const names = spellingsOf(database, table).flatMap((each) => [shortName(each), each]);
        return { database, table, names };
      });
  });
  const claims = new Map<string, Set<Table>>();
  for (const { names, table } of all) {
    for (const name of names) remember(claims, name, () => new Set()).add(table);
  }
  return all.map(({ database, table, names }) => {
    // Beside `people`, the table `person` keeps its name.
    const isOwn = (name: string): boolean =>
      [...claims.get(name)!].every(
        (other) => other === table || (name === table.name && other.name !== name),
      );
    const name = names.find(isOwn) ?? names.at(-1)!;
    // The shorter names stay as aliases, so that using one tells which tables share it.
    const spellings = Math.max(Math.floor(names.indexOf(name) / 2) + 1, table.offPath ? 2 : 1);
    const aliases = new Set(names.slice(0, 2 * spellings).filter((alias) => alias !== name));
    return new TableModel(name, [...aliases], database, table, !tableSettings.camelCase);
  });
}

export function tableModels(): TableModel[] {
  const key = `${catalogues.revision} ${tableSettings.camelCase}`;
  if (cache.key !== key || cache.models.length === 0) cache.models = makeModels();
  cache.key = key;
  return cache.models;
}
