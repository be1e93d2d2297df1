// What a user passes for a model, when it is no name: a class, `table('x')`, or an ORM's own object.
// Each is told by its shape, since a project has few of these packages.
import type { CheckedName, Entry, ModelName, OfModel } from './known';
import type { InstanceOfClass, SequelizeRecord } from './model-fields';
import type { AnyString, Class, Get, IsLoose, Once } from './operators';

/** What `table` returns. */
export interface TableHandle<Name = string> {
  readonly '~table': Name;
}

interface PrismaDelegate {
  findUniqueOrThrow: unknown;
  [key: symbol]: { types: { payload: { name: string; scalars: unknown } } };
}

interface DrizzleTable {
  readonly _: { readonly name: string; readonly schema: string | undefined };
  readonly $inferSelect: unknown;
  readonly $inferInsert: unknown;
}

interface TypeOrmSchema {
  readonly '@instanceof': symbol;
  options: { columns: unknown };
}

interface TypeOrmRepository<Entity = never> {
  readonly target: unknown;
  hasId(entity: Entity): boolean;
}

export type ModelSubject =
  Class | TableHandle<string> | PrismaDelegate | DrizzleTable | TypeOrmSchema | TypeOrmRepository;

type TableIn<Label> = Label extends `table ${infer Name}` ? Name : never;
type TableName = TableIn<keyof FactoryJest.Subjects> | OfModel<ModelName, 'table'>;

export type NameTable = <Name extends TableName | AnyString>(
  name: CheckedName<Name, '', TableName, 'table'>,
) => TableHandle<Name>;

type RowOr<Model, Otherwise> = [Model] extends [never] ? Otherwise : FactoryJest.Row<Model>;

type Labelled<Label, Otherwise> = RowOr<Entry<FactoryJest.Subjects, Label>, Otherwise>;

type SchemaPrefix<Schema> = Schema extends string ? `${Schema}.` : '';

type EntityRecord<Name> = Get<FactoryJest.Entities, Name>;

type HavingShape<Keys, Instance, Name> = Name extends keyof FactoryJest.Entities
  ? Keys[] extends (keyof FactoryJest.Entities[Name])[]
    ? [keyof EntityRecord<Name>, Instance] extends [Keys, EntityRecord<Name>]
      ? Name
      : never
    : never
  : never;

/** An entity does not carry its name in its type, so it is any that has the same properties. */
type Shaped<Keys, Instance, Otherwise> = RowOr<
  HavingShape<Keys, Instance, Once<[Keys], keyof FactoryJest.Entities>>,
  Otherwise
>;

type ByInstance<Instance> =
  IsLoose<Instance> extends true
    ? unknown
    : Instance extends SequelizeRecord
      ? Instance
      : Shaped<keyof Instance, Instance, Instance>;

type ByPayload<Payload> = Labelled<
  `prisma ${Get<Payload, 'name'> & string}`,
  Get<Payload, 'scalars'>
>;

/** The instance type of a subject's model: a `Row` where the declarations list it as one. */
export type InstanceOfSubject<Subject> =
  IsLoose<Subject> extends true
    ? unknown
    : Subject extends Class
      ? ByInstance<InstanceOfClass<Subject>>
      : Subject extends TableHandle<infer Name extends string>
        ? Labelled<`table ${Name}`, unknown>
        : Subject extends DrizzleTable
          ? Labelled<
              `drizzle ${SchemaPrefix<Subject['_']['schema']>}${Subject['_']['name']}`,
              Subject['$inferSelect']
            >
          : Subject extends PrismaDelegate
            ? ByPayload<Subject[symbol]['types']['payload']>
            : Subject extends TypeOrmSchema
              ? Shaped<keyof Subject['options']['columns'], never, unknown>
              : Subject extends TypeOrmRepository<infer Entity>
                ? ByInstance<Entity>
                : unknown;
