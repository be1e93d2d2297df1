// A database of the project, as the models of plain rows reach it.
import type { Catalogue, Table } from '../../database/catalogue/catalogue';
import { findDriverName } from '../../database/drivers/find-driver';
import { KeptConnection } from '../../database/drivers/kept-connection';
import { hookState } from '../../database/outside/hook-state';
import type { Target } from '../../database/store/types';
import { hasDatabaseSettings } from '../../database/template/settings';
import { registry } from '../../factory/definition/registry';
import { remember } from '../../factory/values';
import { projectDatabaseAt, type KnownDatabase } from '../databases';
import { projectRoot } from '../project-packages';
import type { RowDatabase, Sender, SendingOrm } from './row-model';

const unredirected = new WeakMap<KnownDatabase, KeptConnection>();

function throughDriver(database: KnownDatabase): Sender {
  const { target, dialect } = database;
  const connect = (): KeptConnection =>
    new KeptConnection(async (lost) => dialect.connect(await database.access(), lost));
  const sender: Sender = {
    placeholder: dialect.placeholder,
    query: (sql, values) =>
      hasDatabaseSettings()
        ? hookState.redirector!.destination(target).query!(sql, values)
        : remember(unredirected, database, connect).send(sql, values),
    async inTransaction(first, work) {
      await sender.query('BEGIN');
      try {
        if (first) await sender.query(first);
        const result = await work();
        await sender.query('COMMIT');
        return result;
      } catch (error) {
        await sender.query('ROLLBACK').catch(() => undefined);
        throw error;
      }
    },
  };
  return sender;
}

export function rowDatabase(database: KnownDatabase, catalogue: Catalogue): RowDatabase {
  const { target, dialect } = database;
  const own = throughDriver(database);
  let { driver } = database;
  const sender = (): Sender => {
    for (const orm of registry.orms) {
      const offered = (orm as SendingOrm).senderTo?.(catalogue);
      if (offered) return offered;
    }
    return own;
  };
  return {
    name: target.database,
    dialect,
    catalogue,
    get driver() {
      return (driver ??= findDriverName(dialect, [projectRoot()]));
    },
    placeholder: (position) => sender().placeholder(position),
    readsAs: (sqlType) => sender().readsAs?.(sqlType),
    query: (sql, values) => sender().query(sql, values),
    inTransaction: (first, work) => sender().inTransaction(first, work),
  };
}

/** Nothing until the database has its tables. */
export function rowDatabaseAt(target: Target): RowDatabase | undefined {
  const known = projectDatabaseAt(target);
  const catalogue = known?.catalogue();
  return catalogue && rowDatabase(known!, catalogue);
}

export function quoteTable({ dialect }: RowDatabase, { schema, name }: Table): string {
  return (schema && dialect.hasSchemas ? [schema, name] : [name]).map(dialect.quote).join('.');
}
