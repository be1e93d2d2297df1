// A suite that is hard to undo, beside itself without us.
import { Sequelize } from 'sequelize';
import { emptyDatabase } from '../test/support/database.mjs';
import { asOrdinaryUser, oneOfEach } from './ordinary-user.mjs';
import { SCHEMA, writeAudited } from './suite/audited.mjs';
import { measureSuites } from './suite/measure.mjs';

async function measureAudited([server]) {
  const { url, drop } = await emptyDatabase(server);
  const sequelize = new Sequelize(url, { logging: false });
  try {
    await sequelize.query(SCHEMA);
    const suite = { runner: 'jest', files: 12, url, write: writeAudited };
    const { ours, theirs } = measureSuites({ ours: { ...suite, isOurs: true }, theirs: suite }, 3);
    const work = 'Suite with audit triggers, a materialized view and 100,000 seeded rows';
    const times = { ours: ours.seconds, theirs: theirs.seconds };
    return [{ work, beside: 'itself without us', ...times, unit: 's', atMost: 1.1 }];
  } finally {
    const made = await sequelize.query(
      "SELECT datname FROM pg_database WHERE datdba = current_user::regrole AND datname ~ '^factory_jest_'",
      { type: 'SELECT' },
    );
    for (const { datname } of made) await sequelize.query(`DROP DATABASE ${datname}`);
    await sequelize.close();
    await drop();
  }
}

const places = oneOfEach.filter(({ dialect }) => dialect === 'postgres');

export default () => (places.length > 0 ? asOrdinaryUser(places, measureAudited) : []);
