import { Migrator } from 'kysely';
import * as createOrders from '../migrations/001-create-orders.js';
import { connect } from './database.js';

const provider = { getMigrations: async () => ({ '001-create-orders': createOrders }) };

export async function migrate(file) {
  const db = connect(file);
  const { error } = await new Migrator({ db, provider }).migrateToLatest();
  await db.destroy();
  if (error) throw error;
}
