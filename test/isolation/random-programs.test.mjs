import { availableParallelism } from 'node:os';
import { Worker } from 'node:worker_threads';
import fc from 'fast-check';
import { outcome, places, sleep, useComparison } from './stand.mjs';

// Sequelize warns of each rollback that fails, which these programs cause with real commits too.
beforeAll(() => void vi.spyOn(console, 'warn').mockImplementation(() => {}));

const name = fc.constantFrom('a', 'b', 'c', 'd');
const statement = fc.record({
  does: fc.constantFrom(
    'insert',
    'insert',
    'update',
    'remove',
    'post',
    'read',
    'read',
    'findOrCreate',
    'nonsense',
  ),
  name,
});
const ending = { managed: fc.boolean(), commits: fc.boolean() };
const steps = (step, maxLength) => fc.array(step, { minLength: 1, maxLength });

/** Statements and transactions, nested to a depth of three. `stray` ones forget their transaction. */
const nested = (stray) =>
  fc.letrec((tie) => ({
    step: fc.oneof(
      { maxDepth: 3 },
      statement,
      statement,
      ...stray,
      fc.record({ ...ending, body: steps(tie('step'), 4) }),
    ),
  })).step;

/** What the rollback alone gets wrong: triggers, defaults, settings, and whatever depends on time. */
const unsure = fc.record({
  does: fc.constantFrom('event', 'event', 'dropEvents', 'stamps', 'set', 'get', 'pause'),
  name,
  milliseconds: fc.integer({ min: 0, max: 40 }),
});

/** Each keeps a value on the connection, for as long as its transaction lasts or longer. */
const settings = {
  sqlite: [(n) => `PRAGMA cache_size = ${n}`, 'PRAGMA cache_size'],
  postgres: [
    (n) => `SELECT set_config('app.n', '${n}', true)`,
    "SELECT current_setting('app.n', true)",
  ],
  mysql: [(n) => `SET @n = ${n}`, 'SELECT @n'],
};

/** Keeps every core busy until the test ends. */
function keepCoresBusy() {
  const spin = 'for (const end = Date.now() + 120_000; Date.now() < end; );';
  const workers = Array.from(
    { length: availableParallelism() },
    () => new Worker(spin, { eval: true }),
  );
  onTestFinished(() => Promise.all(workers.map((worker) => worker.terminate())));
}

async function perform(app, step, transaction, prefix = '') {
  const { sequelize, User, Post, Note, sql, select } = app;
  const options = step.stray ? {} : { transaction };
  const where = { name: prefix + step.name };
  if (step.together) {
    return Promise.all(step.together.map((one, index) => perform(app, one, undefined, `${index}`)));
  }
  if (step.body) {
    const seen = [];
    const body = async (inner) => {
      inner.afterCommit(() => seen.push('afterCommit'));
      for (const part of step.body) seen.push(await perform(app, part, inner, prefix));
      if (!step.commits) throw new RangeError('undo');
    };
    const unmanaged = async () => {
      const inner = await sequelize.transaction(options);
      await body(inner).then(
        () => inner.commit(),
        () => inner.rollback(),
      );
    };
    return [await outcome(step.managed ? sequelize.transaction(options, body) : unmanaged()), seen];
  }
  const ownRows = { where: { name: ['a', 'b', 'c', 'd'].map((name) => prefix + name) } };
  const actions = {
    insert: () => User.create(where, options).then(({ id }) => (prefix ? 'made' : id)),
    update: () => User.update({ score: sequelize.literal('score + 1') }, { where, ...options }),
    remove: () => User.destroy({ where, ...options }),
    post: () =>
      prefix
        ? 'skipped'
        : Post.create({ userId: step.name.charCodeAt(0) - 96 }, options).then(({ id }) => id),
    note: () => Note.create({ text: step.name }, options).then(({ id }) => id),
    read: async () => [
      await app.names({ ...ownRows, ...options }),
      prefix || (await Post.count(options)),
    ],
    findOrCreate: () => User.findOrCreate({ where, ...options }).then(([, created]) => created),
    // Rows are a moment apart, and share a time only inside a transaction of PostgreSQL's.
    event: async () => {
      await sql(`INSERT INTO events (name) VALUES ('${step.name}')`, options);
      await sleep(2);
    },
    dropEvents: () => sql(`DELETE FROM events WHERE name = '${step.name}'`, options).then(() => {}),
    stamps: () => select('SELECT count(*) AS n, count(DISTINCT at) AS times FROM events', options),
    set: async () => {
      if (!options.transaction) return;
      await sql(settings[app.family][0](100 + step.milliseconds), options);
      options.transaction.hasSetting = true;
    },
    get: () =>
      options.transaction?.hasSetting &&
      sql(settings[app.family][1], { ...options, plain: true, type: 'SELECT' }),
    pause: () => sleep(step.milliseconds),
    nonsense: () => sql('SELECT nothing FROM nowhere', options),
  };
  return Promise.resolve(actions[step.does]()).catch((error) => outcome(Promise.reject(error)));
}

const programOf = (list) => async (app) => {
  const seen = [];
  for (const step of list) seen.push(await perform(app, step));
  return seen;
};

const runs = { seed: 4, numRuns: Number(process.env.FACTORY_JEST_RANDOM_RUNS ?? 25) };

describe.each(places)('seeded random programs on $label', (place) => {
  const stand = useComparison(place);

  test('one flow of nested transactions and failing statements gives the same results', async () => {
    const property = fc.asyncProperty(steps(nested([]), 6), async (list) => {
      const expected = await stand.really(programOf(list));
      expect(await stand.rolledBack(programOf(list))).toEqual({ result: expected, failures: [] });
      expect(await stand.byDefault(programOf(list))).toEqual({ result: expected, failures: [] });
    });
    await fc.assert(property, runs);
  });

  test('so do triggers, defaults, settings and pauses, on a busy machine', async () => {
    const stray = fc.record({
      does: fc.constantFrom('read', 'stamps'),
      name,
      stray: fc.constant(true),
    });
    const property = fc.asyncProperty(
      steps(nested([unsure, unsure, unsure, stray]), 6),
      async (list) => {
        const expected = await stand.really(programOf(list));
        expect(await stand.byDefault(programOf(list))).toEqual({ result: expected, failures: [] });
      },
    );
    keepCoresBusy();
    await fc.assert(property, { ...runs, numRuns: Math.ceil(runs.numRuns / 2) });
  });

  test('simultaneous flows give the results of one order that production allows', async () => {
    // Their rows are apart, so every order gives the same but for ids. Real SQLite would be busy.
    const withoutIds = ({ seen, rows: [users] }) => [
      seen,
      users.map(({ name, score }) => `${name} ${score}`).sort(),
    ];
    const property = fc.asyncProperty(
      fc.array(nested([]), { minLength: 2, maxLength: 4 }),
      async (together) => {
        const expected = await stand.really(async (app) => {
          const seen = [];
          for (const [index, step] of together.entries())
            seen.push(await perform(app, step, undefined, `${index}`));
          return [seen];
        });
        // On MySQL real transactions may deadlock over a gap between rows, as in production.
        for (const run of place.family === 'mysql'
          ? [stand.rolledBack]
          : [stand.rolledBack, stand.byDefault]) {
          const { result, error, failures } = await run(programOf([{ together }]));
          expect([error, failures]).toEqual([undefined, []]);
          expect(withoutIds(result)).toEqual(withoutIds(expected));
        }
      },
    );
    await fc.assert(property, runs);
  });

  test('statements that forget their transaction give the same results, or under the rollback alone fail loudly', async () => {
    // A stray write is one that cannot wait for a lock, so that the real run always ends.
    const does = fc.constantFrom('read', 'read', ...(place.family === 'sqlite' ? [] : ['note']));
    const stray = fc.record({ does, name, stray: fc.constant(true) });
    const transaction = fc.record({
      managed: fc.constant(true),
      commits: fc.boolean(),
      body: steps(nested([stray, stray]), 6),
    });
    let faithful = 0;
    const property = fc.asyncProperty(steps(fc.oneof(statement, transaction), 3), async (list) => {
      const expected = await stand.really(programOf(list));
      expect(await stand.byDefault(programOf(list))).toEqual({ result: expected, failures: [] });
      const { result, failures } = await stand.rolledBack(programOf(list));
      for (const { message } of failures)
        expect(message).toMatch(/took the write with it[^]*useRealTransactions/);
      if (failures.length > 0) return;
      expect(result).toEqual(expected);
      faithful += 1;
    });
    await fc.assert(property, runs);
    expect(faithful).toBeGreaterThan(runs.numRuns / 2);
  });
});
