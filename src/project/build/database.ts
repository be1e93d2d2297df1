// A database in the making, with all the ORMs that use it.
import { inSession, type Session } from '../../database/template/session';
import { settleClients } from '../../database/template/copies';
import type { Copy } from '../../database/template/copy';
import { loading } from '../../orm/loading';
import type { OrmDatabase } from '../../orm/orm';
import { orms } from '../../orm/orms';

export interface Database {
  copy: Copy;
  /** The one with the most models comes first. */
  orms: OrmDatabase[];
}

/** The one with the most models comes first, and `schema` and `seed` are for it. */
export async function findDatabases(): Promise<Database[]> {
  await settleClients();
  loading.findsDatabases = false;
  const found: OrmDatabase[] = [];
  for (const orm of orms()) found.push(...(await orm.databases()));
  found.sort((one, other) => other.modelCount - one.modelCount);
  return [...new Set(found.map(({ copy }) => copy))].map((copy) => ({
    copy,
    orms: found.filter((each) => each.copy === copy),
  }));
}

/** Whether only `databaseUrl` tells of it, so that nothing here knows how its tables are made. */
export function isUndescribed({ orms }: Database): boolean {
  return orms.some((orm) => !orm.sync) && !orms.some((orm) => orm.modelCount || orm.hasMigrations);
}

export async function withSession<Result>(
  { copy, orms }: Database,
  work: (session: Session) => Promise<Result>,
): Promise<Result> {
  const theirs = orms.find((orm) => orm.session)?.session;
  if (theirs) return work(theirs);
  return inSession(copy.dialect, await copy.clients[0].access(), copy.location!, work);
}
