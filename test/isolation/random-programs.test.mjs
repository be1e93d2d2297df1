import fc from 'fast-check';
import { outcome, places, useComparison } from './stand.mjs';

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

async function perform(app, step, transaction, prefix = '') {
  const { sequelize, User, Post, Note, sql } = app;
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
    });
    await fc.assert(property, runs);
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
        const { result, error, failures } = await stand.rolledBack(programOf([{ together }]));
        expect([error, failures]).toEqual([undefined, []]);
        expect(withoutIds(result)).toEqual(withoutIds(expected));
      },
    );
    await fc.assert(property, runs);
  });

  test('statements that forget their transaction give the same results, or fail loudly', async () => {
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
