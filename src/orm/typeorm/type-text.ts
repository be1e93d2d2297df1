// What the generated declarations say of an entity.
import type { ModelTypes, TypeWriter } from '../model-types';
import { rowTypes } from '../rows/type-text';
import type { EntityModel } from './entity-model';

const TYPEORM = "import('typeorm')";

export function typeText(model: EntityModel, writer: TypeWriter): ModelTypes {
  const { subject, metadata } = model.entity;
  const exported = writer.typeOf(subject);
  const record =
    exported &&
    (typeof subject === 'function'
      ? `${exported}["prototype"]`
      : `(${exported} extends ${TYPEORM}.EntitySchema<infer Entity> ? Entity : unknown)`);
  const embedded = metadata.embeddeds.map(({ propertyName }) => propertyName);
  const parts = `${TYPEORM}.DeepPartial<Pick<${record}, ${writer.literals(embedded)}>>`;
  const types = rowTypes(model, {
    record,
    input: record && embedded.length > 0 ? parts : undefined,
    condition: record && `${TYPEORM}.FindOptionsWhere<${record}>`,
  });
  // The parts of an embedded entity may come in an object.
  const required = types.row!.required.filter((name) => !name.includes('.'));
  return { ...types, row: { ...types.row!, required } };
}
