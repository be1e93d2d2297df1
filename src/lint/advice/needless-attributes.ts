import { findFactory } from '../../factory/definition/find-factory';
import { isSequelizeModel } from '../../sequelize/orm';
import { subjectOf, type Case } from '../cases';
import type { Advice } from '../report';
import { make, type Trials } from '../trials';

/** The attributes of a root factory's body that its record is valid without, tried one by one. */
export async function needlessAttributes(tried: Case, trials: Trials): Promise<Advice[]> {
  const { factory, label } = tried;
  // A child factory, like a trait, exists to set what is optional.
  if (tried.traits.length > 0 || factory.parent || !isSequelizeModel(factory.model)) return [];
  const { layers } = findFactory(factory.handle, '');
  if (layers.some(({ toCreate }) => toCreate === 'skip')) return [];
  const own = layers.flatMap(({ attributes }) => attributes.map(([name]) => name));
  // SQLite alone stores a null primary key.
  const { primaryKeyAttributes } = factory.model;
  const hasKey = (record: unknown): boolean =>
    primaryKeyAttributes.every((key) => (record as Record<string, unknown>)[key] != null);
  const needless: string[] = [];
  for (const name of factory.attributes.filter((each) => own.includes(each))) {
    // As an override `undefined` means "not given", but a function may answer with it.
    const without = () => make('create', tried, { [name]: () => undefined }).then(hasKey);
    if (await trials.tolerantly(label, without)) needless.push(name);
  }
  if (needless.length === 0) return [];
  const names = needless.map((name) => `\`${name}\``).join(', ');
  return [
    {
      ...subjectOf(tried),
      kind: 'needless-attribute',
      message: `The record is valid without ${needless.length > 1 ? 'any one of ' : ''}${names}.`,
      fix: 'Move what is optional into a trait, so that tests say what they rely on.',
    },
  ];
}
