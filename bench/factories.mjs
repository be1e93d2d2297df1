// The cost of the factories themselves, beside other libraries and beside Sequelize alone.
import { createRequire } from 'node:module';
import { emptyDatabase } from '../test/support/database.mjs';
import { servers } from '../test/support/dialects.mjs';
import { median } from './median.mjs';

const require = createRequire(import.meta.url);
const { Sequelize, DataTypes } = require('sequelize');
const { Factory: Fishery } = require('fishery');
const { Factory: Rosie } = require('rosie');
const { factory: girl, ObjectAdapter, SequelizeAdapter } = require('factory-girl');
const { namespace, association, sequence } = require('factory-jest');

const ROUNDS = 15;
const emailOf = (name) => `${name.replace(' ', '.')}@example.com`;

/** The median milliseconds of each contender. They take turns, so that noise falls on all alike. */
async function race(contenders, { around = (work) => work(), rounds = ROUNDS } = {}) {
  const entries = Object.entries(contenders);
  const times = entries.map(() => []);
  for (let round = -2; round < rounds; round++) {
    for (const [index, [, work]] of entries.entries()) {
      await around(async () => {
        const start = performance.now();
        await work();
        if (round >= 0) times[index].push(performance.now() - start);
      });
    }
  }
  return Object.fromEntries(entries.map(([name], index) => [name, median(times[index])]));
}

const repeat = (count, work) => () => {
  for (let n = 0; n < count; n++) work(n);
};
const repeatAsync = (count, work) => async () => {
  for (let n = 0; n < count; n++) await work(n);
};

/** The target is for the first of the others. */
function rowsOf(work, { ours, ...others }, unit, scale, target) {
  return Object.entries(others).map(([beside, theirs], at) => ({
    ...(at === 0 && target),
    work,
    beside,
    ours: ours * scale,
    theirs: theirs * scale,
    unit,
  }));
}

let spaces = 0;

function defineAll(sequelize) {
  const User = sequelize.define('BenchUser', {
    name: { type: DataTypes.STRING, allowNull: false },
    email: { type: DataTypes.STRING, allowNull: false, unique: true },
    role: DataTypes.STRING,
    active: DataTypes.BOOLEAN,
  });
  const Post = sequelize.define('BenchPost', {
    title: { type: DataTypes.STRING, allowNull: false },
    body: DataTypes.TEXT,
  });
  Post.belongsTo(User, { as: 'author', foreignKey: { name: 'authorId', allowNull: false } });
  const ours = namespace(`bench${++spaces}`);
  ours.defineFactory('user', {
    model: User,
    attributes: {
      name: sequence((n) => `User ${n}`),
      email: ({ name }) => emailOf(name),
      role: 'member',
      active: true,
    },
  });
  ours.defineFactory('post', {
    model: Post,
    attributes: { title: sequence((n) => `Post ${n}`), body: 'Text', author: association('user') },
  });
  return { User, Post, ours };
}

const userValues = (n) => ({
  name: `User ${n}`,
  email: emailOf(`User ${n}`),
  role: 'member',
  active: true,
});

async function inMemory({ User, ours }) {
  const fishery = Fishery.define(({ sequence }) => userValues(sequence));
  const rosie = new Rosie()
    .sequence('name', (n) => `User ${n}`)
    .attr('email', ['name'], emailOf)
    .attrs({ role: 'member', active: true });
  const [plain, model] = [`plain${spaces}`, `model${spaces}`];
  let made = 0;
  girl.define(plain, Object, () => userValues(++made));
  girl.define(model, User, () => userValues(++made));
  girl.setAdapter(new ObjectAdapter(), plain);
  girl.setAdapter(new SequelizeAdapter(), model);

  const count = 5000;
  const overrides = () => ({ role: 'admin' });
  const attributes = await race({
    ours: repeat(count, () => ours.attributesFor('user', overrides())),
    fishery: repeat(count, () => fishery.build(overrides())),
    rosie: repeat(count, () => rosie.attributes(overrides())),
    'factory-girl': repeatAsync(count, () => girl.attrs(plain, overrides())),
  });
  const builds = await race({
    ours: repeat(count, () => ours.build('user', overrides())),
    'fishery with Model.build': repeat(count, () => User.build(fishery.build(overrides()))),
    'rosie with Model.build': repeat(count, () => User.build(rosie.attributes(overrides()))),
    'factory-girl': repeatAsync(count, () => girl.build(model, overrides())),
  });
  return [
    ...rowsOf('`attributesFor`', attributes, 'µs', 1000 / count, { atMost: 1 }),
    ...rowsOf('`build`', builds, 'µs', 1000 / count, { atMost: 1 }),
  ];
}

async function inDatabase(sequelize, { User, Post, ours }) {
  // The pool has one connection, so every contender runs inside this transaction.
  const around = async (work) => {
    await sequelize.query('BEGIN');
    await work().finally(() => sequelize.query('ROLLBACK'));
  };
  const on = ` (${sequelize.getDialect()})`;
  const user = (n) => User.create(userValues(n));
  const post = async (n) =>
    Post.create({ title: `Post ${n}`, body: 'Text', authorId: (await user(n)).id });
  const list = (name, count) => () => ours.createList(name, count);
  const loop = 'a loop of Model.create';

  const options = { around, rounds: 7 };
  const flat = await race({ ours: list('user', 1000), [loop]: repeatAsync(1000, user) }, options);
  const deep = await race({ ours: list('post', 1000), [loop]: repeatAsync(1000, post) }, options);
  const long = await race(
    { ours: list('user', 10_000), 'createList of 1,000': list('user', 1000) },
    options,
  );
  return [
    ...rowsOf(`createList of 1,000${on}`, flat, 'ms', 1, { faster: 5 }),
    ...rowsOf(`createList of 1,000 with a parent each${on}`, deep, 'ms', 1, { faster: 5 }),
    ...rowsOf(`createList of 10,000${on}`, long, 'ms', 1, { atMost: 11 }),
  ];
}

/** With the URL of an empty database, it measures there, and only the work that saves. */
async function measure(url) {
  const options = { logging: false, pool: { max: 1 } };
  const sequelize = url
    ? new Sequelize(url, options)
    : new Sequelize({ ...options, dialect: 'sqlite', storage: ':memory:' });
  const subjects = defineAll(sequelize);
  try {
    await sequelize.sync();
    return [...(url ? [] : await inMemory(subjects)), ...(await inDatabase(sequelize, subjects))];
  } finally {
    await subjects.Post.drop();
    await subjects.User.drop();
    await sequelize.close();
  }
}

export default async function benchFactories() {
  const rows = await measure();
  for (const server of servers.filter(({ dialect }) => dialect === 'postgres')) {
    const { url, drop } = await emptyDatabase(server);
    rows.push(...(await measure(url).finally(drop)));
  }
  return rows;
}
