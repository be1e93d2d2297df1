import { create } from '../../api/helpers';
import { listFactories } from '../../factory';
import { factoryNameOf } from '../../factory/definition/find-factory';
import type { LoadedProject } from '../../project/prepare/loaded-project';
import { probe } from '../../scope/probe';
import { isIdentifier } from '../../sequelize/derive/source-text';
import { sequelizeInstances } from '../../sequelize/instances';
import { modelsOf, type AnyModel } from '../../sequelize/internals';

/** An export that makes the Sequelize instance. It has no name if it is all that its file exports. */
export interface SetUpFunction {
  file: string;
  name?: string;
}

export interface Findings {
  /** A factory, written or derived, that can really be created. */
  name?: string;
  failure?: string;
  /** What to call, where loading the modules defines no model. */
  setUp?: SetUpFunction;
  /** The models whose table is missing or lacks a column. */
  lacking?: string[];
}

function makesInstance(value: unknown): boolean {
  // A compiler may have rewritten the class's name as a member of its module.
  return typeof value === 'function' && /^(?!class\b)[^]*\bnew [\w$.]*Sequelize\(/.test(`${value}`);
}

function setUpFunction({ modules }: LoadedProject): SetUpFunction | undefined {
  const found = new Map<unknown, SetUpFunction>();
  for (const { file, exports } of modules) {
    const named = Object.entries(Object(exports)).filter(([name]) => isIdentifier(name));
    for (const [name, value] of [[undefined, exports] as const, ...named]) {
      if (makesInstance(value) && !found.has(value)) found.set(value, { file, name });
    }
  }
  return found.size === 1 ? [...found.values()][0] : undefined;
}

async function lackingTables(models: AnyModel[]): Promise<string[]> {
  const lacking: string[] = [];
  for (const model of models) {
    const select = (): Promise<unknown> =>
      model.unscoped().findOne({ raw: true, hooks: false } as object);
    await probe(model.name, select).catch(() => lacking.push(model.name));
  }
  return lacking;
}

export async function job(project: LoadedProject): Promise<Findings> {
  const models = sequelizeInstances()
    .flatMap(modelsOf)
    .filter(({ name }) => name !== 'SequelizeMeta');
  if (models.length === 0) return { setUp: setUpFunction(project) };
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
