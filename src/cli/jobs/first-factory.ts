import { create } from '../../api/helpers';
import { driverErrorIn } from '../../derive/refusal/words';
import { listFactories } from '../../factory';
import type { Model } from '../../factory/adapter';
import { factoryNameOf } from '../../factory/definition/find-factory';
import { adapterOf, modelNames } from '../../factory/definition/find-model';
import { orms } from '../../orm/orms';
import { probe } from '../../scope/probe';

export interface Findings {
  /** A factory, written or derived, that can really be created. */
  name?: string;
  failure?: string;
  /** The models whose table is missing or lacks a column. */
  lacking?: string[];
  /** Set where there is neither a model nor a table. */
  isEmpty?: boolean;
}

/** The tables in which migration tools keep their log. */
const isLog = (name: string): boolean =>
  /migrations?(_?lock)?$|^\w+Meta$|schema_?(version|history)/i.test(name);

async function lackingTables(models: Model[]): Promise<string[]> {
  const lacking: string[] = [];
  for (const model of models) {
    await probe(model.name, async () => adapterOf(model).find?.({})).catch((error: Error) => {
      // Any other failure is none of the schema's, and `create` is about to report it.
      if (driverErrorIn(error)) lacking.push(model.name);
    });
  }
  return lacking;
}

export async function job(): Promise<Findings> {
  const models = orms().flatMap((orm) => orm.models());
  const lacking = await lackingTables(models.filter(({ name }) => !isLog(name)));
  lacking.push(...orms().flatMap((orm) => orm.modelsWithoutTable?.() ?? []));
  const derived = modelNames().filter((name) => !isLog(name));
  const names = [...listFactories().map(({ name }) => name), ...derived.map(factoryNameOf)];
  let failure: string | undefined;
  for (const name of names) {
    try {
      await probe(name, () => create(name as never));
      return { name, lacking };
    } catch (error) {
      failure ??= (error as Error).message;
    }
  }
  return { failure, lacking, isEmpty: derived.length === 0 };
}
