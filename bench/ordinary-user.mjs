// Putting a copy back is measured with no more rights than docs/databases.md asks for.
import { randomBytes } from 'node:crypto';
import { Sequelize } from 'sequelize';
import { dialects } from '../test/support/dialects.mjs';

export const oneOfEach = dialects.filter(({ name, dialect }) => name === dialect);

/** `work` gets the places with that user's URLs. The user has no password on MySQL, which would take TLS. */
export async function asOrdinaryUser(places, work) {
  const username = `fj_bench_${randomBytes(4).toString('hex')}`;
  const passwordOn = (dialect) => (dialect === 'postgres' ? username : '');
  // They are made now: later ones may be redirected.
  const admins = places
    .filter(({ dialect }) => dialect !== 'sqlite')
    .map(({ url }) => new Sequelize(url, { logging: false }));
  for (const admin of admins) {
    if (admin.getDialect() === 'postgres') {
      await admin.query(`CREATE USER ${username} CREATEDB PASSWORD '${username}'`);
    } else {
      await admin.query(`CREATE USER ${username}`);
      await admin.query(`GRANT ALL ON \`factory\\_jest\\_%\`.* TO ${username}`);
    }
  }
  const asUser = ({ dialect, url }) =>
    Object.assign(new URL(url), { username, password: passwordOn(dialect) }).href;
  try {
    return await work(places.map((place) => ({ ...place, url: asUser(place) })));
  } finally {
    for (const admin of admins)
      await admin.query(`DROP USER ${username}`).finally(() => admin.close());
  }
}
