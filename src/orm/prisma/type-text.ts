// A model's types, which are all read from the generated client.
import type { ModelTypes, TypeWriter } from '../model-types';
import { rowTypes } from '../rows/type-text';
import { keyOf, omittedFields } from './internals';
import type { PrismaModel } from './prisma-model';
import { filesOf } from './project';

/** A client that a function makes has no export to be typed by, so it gets the generated class. */
function clientType({ found }: PrismaModel, writer: TypeWriter): string {
  const [output] = filesOf.get(found)?.outputs ?? [];
  const module = output ? writer.importOf(output) : "import('@prisma/client')";
  return writer.typeOf(found.client) ?? `${module}.PrismaClient`;
}

export function typeText(model: PrismaModel, writer: TypeWriter): ModelTypes {
  const { name } = model.block;
  const types = `${clientType(model, writer)}[${writer.literals([keyOf(name)])}][symbol]['types']`;
  const argument = (operation: string, key: string): string =>
    `${types}['operations']['${operation}']['args']['${key}']`;
  const scalars = `${types}['payload']['scalars']`;
  const omitted = omittedFields(model.found.client, name);
  const hidden = model.fields.filter(({ isHidden }) => isHidden).map((field) => field.name);
  const inputs = [
    model.hasCreate ? `Exclude<${argument('createMany', 'data')}, unknown[]>` : scalars,
    ...(hidden.length > 0 ? [`Record<${writer.literals(hidden)}, unknown>`] : []),
  ];
  return rowTypes(model, {
    record: omitted.length > 0 ? `Omit<${scalars}, ${writer.literals(omitted)}>` : scalars,
    input: inputs.join(' & '),
    condition: `NonNullable<${argument('findMany', 'where')}>`,
    labels: [`prisma ${name}`],
  });
}
