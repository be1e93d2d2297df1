// A snapshot is a database that nobody writes to, its base, and the rows that differ from it.
import type { CopyAccess } from '../../restore/snapshots';
import { codeOf, type AdminConnection } from '../../drivers/admin-connection';
import type { Store } from '../../store/store';
import { quoteText } from '../syntax';
import { readCensus, readMark, type Contents, type Mark } from './contents';
import { readRelations, type Relation, type Relations } from './relations';
import { catalogueStamp, dropStatements, schemaDigest } from './schema-digest';
import { readDigests } from './views';

export interface Databases extends Pick<Store, 'clone' | 'drop' | 'stamp'> {
  evict(name: string): Promise<void>;
  rename(from: string, to: string): Promise<void>;
}

interface Description {
  digest: string;
  /** See `catalogueStamp`. */
  stamp: string;
  /** It comes after all that the base holds, and before all that is written to a clone of it. */
  mark: Mark;
  relations: Relations;
  /** See `dropStatements`. */
  objects: string[];
  /** By id, for each relation that can be read. */
  contents: [string, Contents][];
}

export interface Base extends Omit<Description, 'contents'> {
  name: string;
  isTemplate: boolean;
  byId: Map<string, Relation>;
  contents: Map<string, Contents>;
}

/** Another worker was making the same database. */
const ALREADY_MADE = /^(42P04|23505)$/;

async function describe(connection: AdminConnection, name: string): Promise<Description> {
  const relations = await readRelations(connection);
  const readable = relations.tables.filter(({ kind, isReadable }) => isReadable && kind !== 'p');
  const census = await readCensus(connection, readable, {});
  const views = readable.filter(({ kind }) => kind === 'm');
  const digests = await readDigests(connection, views);
  views.forEach(({ id }, at) => (census.get(id)!.digest = digests[at]));
  // Making or sealing it was the last thing to happen to the database.
  const [{ xid }] = await connection.query(
    `SELECT xmin::text AS xid FROM pg_database WHERE datname = ${quoteText(name)}`,
  );
  return {
    digest: await schemaDigest(connection),
    stamp: (await catalogueStamp(connection, {})).stamp,
    mark: { ...(await readMark(connection)), xid },
    relations,
    objects: await dropStatements(connection),
    contents: [...census],
  };
}

function baseOf(name: string, isTemplate: boolean, description: Description): Base {
  const byId = new Map(description.relations.tables.map((table) => [table.id, table]));
  return { ...description, name, isTemplate, byId, contents: new Map(description.contents) };
}

export class Bases {
  private readonly spares = new Set<string>();
  private reading: { name: string; connection: AdminConnection } | undefined;

  constructor(
    private readonly store: Databases,
    private readonly connect: (database: string) => AdminConnection,
    private readonly copy: CopyAccess,
  ) {}

  async ofTemplate(name: string): Promise<Base> {
    const read = async () => describe(await this.reader({ name, isTemplate: true }), name);
    return baseOf(name, true, await this.copy.describeOnce(read));
  }

  async ofSpare(name: string): Promise<Base> {
    const reader = await this.reader({ name, isTemplate: false });
    return baseOf(name, false, await describe(reader, name));
  }

  /** Gives the name of the spare. Nobody may be connected to the copy. */
  async cloneCopy(): Promise<string> {
    const name = this.copy.spareName();
    this.spares.add(name);
    await this.store.evict(this.copy.name);
    await this.store.clone(this.copy.name, name);
    return name;
  }

  /** Replaces the copy by a clone of the template or a spare. */
  async cloneToCopy(name: string): Promise<void> {
    await this.reading?.connection.close();
    await this.store.drop(this.copy.name);
    await this.store.clone(name, this.copy.name);
  }

  /** A connection on which to read the base's rows. It lasts until another base's is asked for. */
  async reader({ name, isTemplate }: Pick<Base, 'name' | 'isTemplate'>): Promise<AdminConnection> {
    if (this.reading?.name !== name) {
      await this.reading?.connection.close();
      const connection = this.connect(isTemplate ? await this.referenceTo(name) : name);
      this.reading = { name, connection };
    }
    return this.reading.connection;
  }

  /** What cannot be dropped now goes with the run. */
  async dropSparesBut(needed: string[]): Promise<void> {
    for (const name of [...this.spares].filter((spare) => !needed.includes(spare))) {
      this.spares.delete(name);
      await this.store.drop(name).catch(() => undefined);
    }
  }

  async close(): Promise<void> {
    await this.reading?.connection.close();
    await this.dropSparesBut([]);
  }

  /** A template lets nobody in, so a run's workers share one clone of it to read from. */
  private async referenceTo(template: string): Promise<string> {
    const name = this.copy.referenceName;
    if (await this.store.stamp(name)) return name;
    // It gets its name only once it has its settings too.
    const draft = this.copy.spareName();
    await this.store.clone(template, draft);
    await this.store.rename(draft, name).catch(async (error: unknown) => {
      await this.store.drop(draft);
      if (!ALREADY_MADE.test(codeOf(error))) throw error;
    });
    return name;
  }
}
