// A field of a Prisma model: what the client fills in by itself, and the type in which it wants a value.
import { types } from 'node:util';
import type { Field } from '../rows/row-model';
import type { Found } from './found';
import { decimalOf, isJsonNull, type Client } from './internals';
import { firstOf, storedNameOf, textOf, wordOf } from './read-schema';
import type { Block, Member, Value } from './read-schema';

/** The defaults that the database supplies. The client makes all others. */
const OF_DATABASE = ['autoincrement', 'dbgenerated', 'sequence'];

/** The client can neither write nor read these. */
export const isBeyondClient = ({ type, attributes }: Member): boolean =>
  type === 'Unsupported' || attributes.ignore !== undefined;

export const needsValue = ({ isList, isOptional, attributes }: Member): boolean =>
  !isList && !isOptional && !attributes.default && !attributes.updatedAt;

/** A day and a time of day are `Date`s too, in UTC. */
const dateOf = (value: unknown): Date =>
  new Date(
    typeof value === 'string' && /^\d\d:/.test(value) ? `1970-01-01T${value}Z` : (value as Date),
  );

function convert(client: Client, type: string, value: unknown): unknown {
  switch (type) {
    case 'String':
      return types.isDate(value) ? value.toISOString() : String(value);
    case 'Int':
    case 'Float':
      return Number(value);
    case 'BigInt':
      return BigInt(value as string);
    case 'Decimal':
      return decimalOf(client, String(value));
    case 'Boolean':
      return Boolean(value);
    case 'DateTime':
      return dateOf(value);
    case 'Bytes':
      return new Uint8Array(Buffer.from(value as string));
    default:
      return value;
  }
}

/** The value of `@default`, where that is a constant. */
function constantOf(client: Client, type: string, value: Value | undefined): unknown {
  if (Array.isArray(value)) return value.map((each) => constantOf(client, type, each));
  if (typeof value !== 'string') return undefined;
  const text = textOf(value) ?? value;
  if (type === 'Json') return JSON.parse(text);
  if (type === 'Boolean') return text === 'true';
  return convert(client, type, type === 'Bytes' ? Buffer.from(text, 'base64') : text);
}

/** In UTC, whatever the machine's zone. */
function timeText(dialect: string, date: Date): string {
  const text = date.toISOString().slice(0, -1);
  if (dialect === 'sqlite') return `${text}+00:00`;
  return text.replace('T', ' ') + (dialect === 'postgres' ? '+00' : '');
}

/** As the client's adapters store a value, for a statement of our own. */
function toColumn(
  dialect: string,
  type: string,
  choices: Block | undefined,
  value: unknown,
): unknown {
  if (isJsonNull(value)) return String(value).endsWith('DbNull') ? null : 'null';
  if (type === 'Json') return JSON.stringify(value);
  if (Array.isArray(value)) return value.map((each) => toColumn(dialect, type, choices, each));
  if (type === 'DateTime') return timeText(dialect, new Date(value as Date));
  if (type === 'Boolean' && dialect === 'sqlite') return Number(value);
  if (type === 'Decimal') return String(value);
  if (type === 'Bytes') return Buffer.from(value as Uint8Array);
  const choice = choices?.members.find(({ name }) => name === value);
  return choice ? storedNameOf(choice) : value;
}

/** `isSentByClient` is false for a model whose rows go in through SQL, with no default of the client's. */
export function fieldOf(
  { client, target }: Found,
  member: Member,
  choices: Block | undefined,
  isSentByClient: boolean,
): Field {
  const { name, type, isList, attributes } = member;
  const column = storedNameOf(member);
  if (isBeyondClient(member)) return { name, column, isHidden: true };
  const fallback = firstOf(attributes.default, 'value');
  const isMade = fallback !== undefined && !OF_DATABASE.includes(wordOf(fallback));
  const one = (value: unknown): unknown =>
    value === undefined ? undefined : convert(client, type, value);
  return {
    name,
    column,
    isRequired: needsValue(member),
    isFilled: isSentByClient && (isMade || attributes.updatedAt !== undefined),
    // Each record gets a list or an object of its own.
    get default() {
      return isSentByClient ? constantOf(client, type, fallback) : undefined;
    },
    holdsData: type === 'Json',
    choices: choices && new Map(choices.members.map((each) => [storedNameOf(each), each.name])),
    convert: (value) => (isList && Array.isArray(value) ? value.map(one) : one(value)),
    toColumn: (value) => toColumn(target.dialect, type, choices, value),
  };
}
