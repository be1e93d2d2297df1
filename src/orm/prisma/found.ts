// The clients that the project's modules have exported, and which of them saves the records.
import { realmState } from '../../support/realm-state';
import { countExtensions, type Client } from './internals';
import { databaseOf, type PrismaDatabase } from './login';
import { readSchema, type Schema } from './read-schema';

interface Exported {
  client: Client;
  /** The name of its export. */
  name: string;
}

export interface Found extends Exported, PrismaDatabase {
  /** The schema that it was generated from. */
  blocks: Schema;
}

const state = realmState('prisma', () => ({
  /** Nothing is read of these until a model is asked for. */
  unread: [] as Exported[],
  seen: new WeakSet<Client>(),
  chosen: [] as readonly Found[],
}));

export function adopt(value: unknown, exported: unknown): void {
  const client = value as Client;
  if (state.seen.has(client)) return;
  state.seen.add(client);
  const name = Object.keys(Object(exported)).find((key) => Object(exported)[key] === client);
  state.unread.push({ client, name: name ?? 'default' });
}

const hasUsualName = ({ name }: Found): number => Number(/^(default|prisma|db)$/.test(name));

/** Of two clients for the same tables, whether the later is the one that the application uses. */
function isPreferred(later: Found, earlier: Found): boolean {
  const isAnew =
    later.name === earlier.name && later.client._originalClient !== earlier.client._originalClient;
  const lead =
    hasUsualName(later) - hasUsualName(earlier) ||
    countExtensions(later.client) - countExtensions(earlier.client);
  return isAnew || lead > 0;
}

const tablesOf = ({ target, schema, client }: Found): string =>
  JSON.stringify([target, schema, client._engineConfig.inlineSchema]);

/** One for each set of tables. It is the same list until another client turns up. */
export function clients(): readonly Found[] {
  while (state.unread.length > 0) {
    const [exported] = state.unread;
    const { client } = exported;
    const known = state.chosen.find(
      (each) => each.client._originalClient === client._originalClient,
    );
    const later = {
      ...(known ?? {
        ...databaseOf(client),
        blocks: readSchema(client._engineConfig.inlineSchema),
      }),
      ...exported,
    };
    const earlier = state.chosen.find((each) => tablesOf(each) === tablesOf(later));
    if (!earlier || isPreferred(later, earlier)) {
      state.chosen = [...state.chosen.filter((each) => each !== earlier), later];
    }
    state.unread.shift();
  }
  return state.chosen;
}
