// What a test costs with real commits, putting the copy back included, beside the rollback.
import { createRequire } from 'node:module';
import { inTest, onCopies } from './copies.mjs';
import { asOrdinaryUser, oneOfEach } from './ordinary-user.mjs';
import { interleaved } from './turns.mjs';

const require = createRequire(import.meta.url);
const { DataTypes } = require('sequelize');
const { create, defineFactory } = require('factory-jest');

const SHAPES = {
  plain: { tables: 30, referrers: 30, seeds: 0 },
  wide: { tables: 300, referrers: 300, seeds: 0 },
  loose: { tables: 300, referrers: 30, seeds: 0 },
  seeded: { tables: 30, referrers: 30, seeds: 10_000 },
};

/** The tables refer to the users, as in the suites' schema. */
export function application(sequelize, { name }, shape) {
  const text = DataTypes.STRING;
  const User = sequelize.define('user', { name: text, email: { type: text, unique: true } });
  const Post = sequelize.define('post', { title: text });
  Post.belongsTo(User);
  const others = Array.from({ length: SHAPES[shape].tables - 2 }, (_, index) =>
    sequelize.define(`table${index}`, { name: text }),
  );
  for (const model of others.slice(0, SHAPES[shape].referrers - 2)) model.belongsTo(User);
  const factory = (model, attributes) =>
    defineFactory(`${model.name} ${shape} ${name}`, { model, attributes });
  const user = factory(User, { name: 'Ada', email: 'ada@example.com' });
  const post = factory(Post, { title: 'Hello' });
  return {
    async seed() {
      const rows = Array.from({ length: SHAPES[shape].seeds / 4 }, (_, n) => ({
        name: `row ${n}`,
      }));
      for (const model of others.slice(0, 4)) await model.bulkCreate(rows);
    },
    /** A block of one plain test. Its hook writes, or does not. */
    async block(writes) {
      if (writes) await create(user, { email: 'block@example.com' });
      await inTest(() => create(post));
    },
    async test({ keepsIds = false } = {}) {
      const { id } = await create(user);
      for (let made = 0; made < 3; made++) await create(post, { userId: id });
      if ((id !== 1 && !keepsIds) || (await Post.count()) !== 3)
        throw new Error('A test was not undone.');
    },
  };
}

function rowsOf({ name, dialect }, times) {
  const row = (work, beside, ours, theirs, atMost) => ({
    work: `${work} (${name})`,
    beside,
    ours,
    theirs,
    unit: 'ms',
    atMost,
  });
  const atMost = { mysql: 5, mariadb: 3 }[dialect] ?? 1.5;
  const wideAtMost = /mysql|mariadb/.test(dialect) ? 1.3 : 1.5;
  return [
    row('A test with real commits', 'the rollback', times.plain, times.rollback, atMost),
    row(
      'What a write in `beforeAll` adds to a block',
      'a test with real commits',
      times.writingBlock - times.idleBlock,
      times.plain,
      1,
    ),
    row('A real test on 300 tables', '30 tables', times.wide, times.plain, wideAtMost),
    row(
      'The same where only 30 refer to the written table',
      '30 tables',
      times.loose,
      times.plain,
      wideAtMost,
    ),
    row('A real test beside 10,000 seed rows', 'no seeds', times.seeded, times.plain, 1.5),
  ];
}

function measureCommits(places) {
  const define = (connect) =>
    places.map((place) =>
      Object.keys(SHAPES).map((shape) =>
        application(connect(place, `fj_bench_${shape}`), place, shape),
      ),
    );
  return onCopies(define, async (apps) => {
    const rows = [];
    for (const [at, [plain, wide, loose, seeded]] of apps.entries()) {
      const times = await interleaved(15, {
        rollback: [plain.test, false],
        plain: [plain.test, true],
        wide: [wide.test, true],
        loose: [loose.test, true],
        seeded: [seeded.test, true],
        writingBlock: [() => plain.block(true), false, 'block'],
        idleBlock: [() => plain.block(false), false, 'block'],
      });
      rows.push(...rowsOf(places[at], times));
    }
    return rows;
  });
}

export default () => asOrdinaryUser(oneOfEach, measureCommits);
