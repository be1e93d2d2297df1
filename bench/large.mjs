// A test that changes little of a large table, and one that changes a row very often.
import { createRequire } from 'node:module';
import { onCopies } from './copies.mjs';
import { asOrdinaryUser, oneOfEach } from './ordinary-user.mjs';
import { interleaved } from './turns.mjs';

const { DataTypes } = createRequire(import.meta.url)('sequelize');
const BATCH = 5000;

function application(sequelize, seeds) {
  const Place = sequelize.define('place', {
    name: { type: DataTypes.STRING, unique: true },
    visits: { type: DataTypes.INTEGER, defaultValue: 0 },
  });
  return {
    async seed() {
      for (let made = 0; made < seeds; made += BATCH) {
        const rows = Array.from({ length: BATCH }, (_, n) => ({ name: `place ${made + n}` }));
        await Place.bulkCreate(rows, { returning: false });
      }
    },
    visit: (times) => async () => {
      for (let visit = 0; visit < times; visit++)
        await sequelize.query('UPDATE places SET visits = visits + 1 WHERE id = 7');
      if ((await Place.findByPk(7)).visits !== times) throw new Error('A test was not undone.');
    },
  };
}

function measureLarge(places) {
  const define = (connect) =>
    places.map((place) =>
      [100_000, 10_000].map((seeds) => application(connect(place, `fj_bench_${seeds}`), seeds)),
    );
  return onCopies(define, async (apps) => {
    const rows = [];
    for (const [at, [large, small]] of apps.entries()) {
      const { name, dialect } = places[at];
      const contenders = { ours: [large.visit(1), true], theirs: [small.visit(1), true] };
      rows.push({
        work: `A real test that updates one of 100,000 seeded rows (${name})`,
        beside: 'one of 10,000',
        ...(await interleaved(5, contenders, 3)),
        unit: 'ms',
        atMost: 10,
      });
      if (dialect !== 'postgres') continue;
      rows.push({
        work: `One row updated 20,000 times in a test (${name})`,
        beside: '2,000 times',
        ...(await interleaved(2, { ours: [small.visit(20_000)], theirs: [small.visit(2000)] }, 1)),
        unit: 'ms',
        atMost: 12,
      });
    }
    return rows;
  });
}

export default () => asOrdinaryUser(oneOfEach, measureLarge);
