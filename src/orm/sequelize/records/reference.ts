import { types } from 'node:util';
import type { Model, WhereOptions } from 'sequelize';
import { FactoryError } from '../../../support/factory-error';
import { sequelizeInstances } from '../instances';
import { databaseOf, keyOf, modelIdentity, modelOf, type AnyModel } from './identity';

type KeyPart = string | number | boolean | { date: number } | { bytes: string };

interface Reference {
  model: string;
  identity: string;
  database: string;
  key: [string, KeyPart][];
}

function encode(value: unknown): KeyPart {
  if (types.isDate(value)) return { date: value.getTime() };
  if (Buffer.isBuffer(value)) return { bytes: value.toString('hex') };
  return typeof value === 'bigint' ? String(value) : (value as KeyPart);
}

function decode(part: KeyPart): unknown {
  if (typeof part !== 'object') return part;
  return 'date' in part ? new Date(part.date) : Buffer.from(part.bytes, 'hex');
}

export function referenceTo(record: Model): string {
  const model = modelOf(record);
  const key = keyOf(record);
  if (record.isNewRecord) {
    throw new FactoryError(`The ${model.name} is not saved. Make it with \`create\`.`);
  }
  if (!key) throw new FactoryError(`The ${model.name} has no primary key to find its row by.`);
  return JSON.stringify({
    model: model.name,
    identity: modelIdentity(model),
    database: databaseOf(model),
    key: Object.entries(key).map(([name, value]) => [name, encode(value)]),
  } satisfies Reference);
}

/** The newest instance wins, as an application may make one for each test. */
function findModel({ model: name, identity, database }: Reference): AnyModel {
  const candidates = sequelizeInstances()
    .flatMap((sequelize) => Object.values(sequelize.models))
    .filter((model) => model.name === name && modelIdentity(model) === identity);
  const model = candidates.findLast((one) => databaseOf(one) === database) ?? candidates.at(-1);
  if (!model) throw new FactoryError(`The model ${name} is not loaded in this test file.`);
  return model;
}

export async function find(text: string): Promise<Model | null> {
  const reference = JSON.parse(text) as Reference;
  const where = Object.fromEntries(reference.key.map(([name, part]) => [name, decode(part)]));
  return findModel(reference)
    .unscoped()
    .findOne({ where: where as WhereOptions, paranoid: false, raw: false });
}
