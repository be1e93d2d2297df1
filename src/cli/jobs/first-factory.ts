import { create } from '../../api/helpers';
import { listFactories } from '../../factory';
import { probe } from '../../scope/probe';
import { sequelizeInstances } from '../../sequelize/instances';

/** The name of a factory, written or derived, that can really be created. */
export async function job(): Promise<{ name?: string; failure?: string }> {
  const models = sequelizeInstances().flatMap((sequelize) => Object.keys(sequelize.models));
  const names = [
    ...listFactories().map(({ name }) => name),
    ...models
      .filter((name) => name !== 'SequelizeMeta')
      .map((name) => name.replace(/^./, (first) => first.toLowerCase())),
  ];
  let failure: string | undefined;
  for (const name of names) {
    try {
      await probe(name, () => create(name as never));
      return { name };
    } catch (error) {
      failure ??= (error as Error).message;
    }
  }
  return { failure };
}
