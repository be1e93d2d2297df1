import { create } from '../../api/helpers';
import { listFactories } from '../../factory';
import { factoryNameOf } from '../../factory/definition/find-factory';
import { probe } from '../../scope/probe';
import { sequelizeInstances } from '../../orm/sequelize/instances';
import { modelsOf, type AnyModel } from '../../orm/sequelize/internals';

export interface Findings {
  /** A factory, written or derived, that can really be created. */
  name?: string;
  failure?: string;
  /** The models whose table is missing or lacks a column. */
  lacking?: string[];
}

async function lackingTables(models: AnyModel[]): Promise<string[]> {
  const lacking: string[] = [];
  for (const model of models) {
    const select = (): Promise<unknown> =>
      model.unscoped().findOne({ raw: true, hooks: false } as object);
    await probe(model.name, select).catch((error: Error) => {
      // Any other failure is none of the schema's, and `create` is about to report it.
      if (error.name === 'SequelizeDatabaseError') lacking.push(model.name);
    });
  }
  return lacking;
}

export async function job(): Promise<Findings> {
  const models = sequelizeInstances()
    .flatMap(modelsOf)
    .filter(({ name }) => name !== 'SequelizeMeta');
  const lacking = await lackingTables(models);
  const written = listFactories().map(({ name }) => name);
  let failure: string | undefined;
  for (const name of [...written, ...models.map(({ name }) => factoryNameOf(name))]) {
    try {
      await probe(name, () => create(name as never));
      return { name, lacking };
    } catch (error) {
      failure ??= (error as Error).message;
    }
  }
  return { failure, lacking };
}
