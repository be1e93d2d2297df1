// The relations that a model declares.
import { findTable } from '../../database/catalogue/catalogue';
import { plainModelOf } from '../rows/plain-model';
import type { KeyPairs, Relation, RowModel } from '../rows/row-model';
import { firstOf, textOf, wordsOf, type Block, type Member } from './read-schema';

interface Related extends RowModel {
  readonly block: Block;
}

/** One field of a relation, with the model that has it. */
interface End {
  model: Related;
  member: Member;
}

const nameOf = ({ attributes }: Member): string | undefined =>
  textOf(firstOf(attributes.relation, 'name'));

function keysOf({ attributes: { relation } }: Member): KeyPairs {
  const references = wordsOf(relation?.references);
  return wordsOf(relation?.fields).map((name, at) => [name, references[at]]);
}

/** An implicit many-to-many has a table of Prisma's own. Column A is for the end that sorts first. */
function joined(own: End, other: End): Pick<Relation, 'keys' | 'through'> | undefined {
  const orderOf = ({ model, member }: End): string => `${model.block.name} ${member.name}`;
  const [a, b] = orderOf(own) < orderOf(other) ? [own, other] : [other, own];
  const name = `_${nameOf(own.member) ?? `${a.model.block.name}To${b.model.block.name}`}`;
  const { catalogue, dialect } = own.model.database;
  const table = findTable(
    catalogue,
    name.slice(0, { postgres: 63, mysql: 64 }[dialect.name as string]),
    a.model.table.schema,
  );
  const join = table && plainModelOf(table);
  if (!join) return undefined;
  const keysTo = (end: End): KeyPairs => [
    [
      join.fields.find(({ column }) => column === (end === a ? 'A' : 'B'))!.name,
      end.model.primaryKey![0],
    ],
  ];
  return { keys: keysTo(own), through: { model: join, keys: keysTo(other) } };
}

export function relationsOf(
  model: Related,
  modelNamed: (name: string) => Related | undefined,
): Relation[] {
  return model.block.members.flatMap((member): Relation[] => {
    const { name, isList } = member;
    const target = modelNamed(member.type);
    if (!target || member.attributes.ignore) return [];
    if (keysOf(member).length > 0) return [{ name, kind: 'parent', target, keys: keysOf(member) }];
    const inverse = target.block.members.find(
      (other) =>
        other !== member && other.type === model.block.name && nameOf(other) === nameOf(member),
    )!;
    const keys = keysOf(inverse);
    if (keys.length > 0) return [{ name, kind: isList ? 'children' : 'child', target, keys }];
    const ends = joined({ model, member }, { model: target, member: inverse });
    return ends ? [{ name, kind: 'children', target, ...ends }] : [];
  });
}
