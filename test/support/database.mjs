import { randomBytes } from 'node:crypto';
import { Sequelize } from 'sequelize';

/** A new, empty database for one of `dialects`. Resolves to `{ url, drop }`. */
export async function emptyDatabase({ dialect, url }) {
  if (dialect === 'sqlite') return { url, drop: async () => {} };
  const name = `fj_test_${randomBytes(6).toString('hex')}`;
  const asAdmin = (sql) => {
    const admin = new Sequelize(url, { logging: false });
    return () => admin.query(sql).finally(() => admin.close());
  };
  await asAdmin(`CREATE DATABASE ${name}`)();
  return {
    url: Object.assign(new URL(url), { pathname: `/${name}` }).href,
    // Its instance is made now: a later one may be redirected.
    drop: asAdmin(`DROP DATABASE ${name}${dialect === 'postgres' ? ' WITH (FORCE)' : ''}`),
  };
}
