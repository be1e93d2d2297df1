const folder = process.env.DIALECT === 'sqlite' ? 'better-sqlite3' : 'mysql2';
const { drizzle } = await import(`drizzle-orm/${folder}`);

export const { migrate } = await import(`drizzle-orm/${folder}/migrator`);
export const db = drizzle(process.env.DATABASE_URL);
// Its own properties are then looked at too.
export default db;
