import { randomBytes } from 'node:crypto';
import fs from 'node:fs';
import { Sequelize } from 'sequelize';
import { onTestFinished } from 'vitest';

async function asAdmin({ url }, sql) {
  const admin = new Sequelize(url, { logging: false });
  await admin.query(sql).finally(() => admin.close());
}

/**
 * A user of `server` with a password and no rights, as Sequelize's options. It is dropped when the
 * test ends, after whatever the test arranges later.
 */
export async function newAccount(server) {
  const login = { username: `fj_${randomBytes(5).toString('hex')}`, password: 'right-one' };
  const onPostgres = server.dialect === 'postgres';
  const secret = `${onPostgres ? 'PASSWORD' : 'IDENTIFIED BY'} '${login.password}'`;
  await asAdmin(server, `CREATE USER ${login.username} ${secret}`);
  onTestFinished(() => asAdmin(server, `DROP USER ${login.username}`));
  // Without TLS, MySQL takes a first password only encrypted with its own key.
  const dialectOptions = onPostgres ? {} : { allowPublicKeyRetrieval: true };
  return { ...login, dialectOptions };
}

/** The same, with the one grant that docs/databases.md gives for the server. */
export async function documentedAccount(server) {
  const account = await newAccount(server);
  const page = fs.readFileSync(new URL('../../docs/databases.md', import.meta.url), 'utf8');
  const grant = server.dialect === 'postgres' ? /^ALTER ROLE app .*?;/m : /^GRANT .* 'app';/m;
  await asAdmin(server, grant.exec(page)[0].replace(/\bapp\b/, account.username));
  return account;
}
