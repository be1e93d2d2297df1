import { outcome, passing, places, sleep, useStand, within } from './stand.mjs';

const slow = {
  sqlite:
    'INSERT INTO notes (text) WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n) SELECT max(i) FROM n',
  postgres: 'INSERT INTO notes (text) SELECT pg_sleep(60)::text',
  mysql: 'INSERT INTO notes (text) SELECT SLEEP(60)',
};

const settings = ['rollback', 'auto'].flatMap((isolation) =>
  places.slice(isolation === 'auto' ? 0 : 1).map((place) => ({ ...place, isolation })),
);

describe.each(settings)('faults on $label under $isolation', { timeout: 30_000 }, (place) => {
  const stand = useStand(place, place.isolation);
  const goesReal = place.isolation === 'auto';
  const commit = ({ sequelize }) => goesReal && sequelize.transaction(async () => {});
  let warnings;
  beforeEach(() => {
    warnings = [];
    vi.spyOn(console, 'warn').mockImplementation((text) => warnings.push(text));
  });
  afterEach(async () => expect(await stand.database.plain.rows()).toEqual([[], [], [], []]));

  /** Runs `work` in a block that has a row, and checks that a later test finds just that row. */
  const amidRows = (work, options) =>
    passing(
      'block',
      async () => {
        const { User, rows } = stand.app;
        await User.create({ name: 'block' });
        const before = await rows();
        await work(stand.app);
        await passing(
          'test',
          async () => {
            expect(await rows()).toEqual(before);
            expect((await User.create({ name: 'next' })).id).toBe(2);
          },
          options,
        );
      },
      options,
    );

  describe.each([{ real: false }, { real: true }].slice(0, goesReal ? 1 : 2))(
    'with real transactions: $real',
    (options) => {
      test('a transaction left open is rolled back, with a warning', () =>
        amidRows(async ({ sequelize, User }) => {
          const open = async () =>
            void (await User.create({ name: 'a' }, { transaction: await sequelize.transaction() }));
          await passing('test', open, { ...options, name: 'forgetful' });
          expect(warnings).toEqual([
            expect.stringMatching(/the test "forgetful" left a transaction open/),
          ]);
        }, options));

      test('late work is refused, in a transaction too, and the warning names its test', () =>
        amidRows(async ({ sequelize, User, names }) => {
          let go, late;
          const gate = new Promise((resolve) => (go = resolve));
          await passing(
            'test',
            async () => {
              const transaction = await sequelize.transaction();
              late = [
                gate.then(() => User.create({ name: 'late' })),
                gate.then(() => User.create({ name: 'later' }, { transaction })),
              ].map(outcome);
            },
            { ...options, name: 'hasty' },
          );
          await passing(
            'test',
            async () => {
              go();
              for (const ended of await Promise.all(late))
                expect(ended).toMatch(/^LeftoverWorkError .*"hasty"/);
              expect(await names()).toEqual(['block']);
            },
            options,
          );
          expect(warnings).toEqual([expect.stringContaining('"hasty"')]);
        }, options));
    },
  );

  test('a statement that outlasts its test is cancelled', () =>
    amidRows(async ({ sql }) => {
      await within(
        'test',
        async () => {
          await commit(stand.app);
          void outcome(sql(slow[place.family]));
          await sleep(50);
        },
        { name: 'slow' },
      );
      expect(warnings).toEqual([
        expect.stringMatching(/"slow" ended while a statement was running/),
      ]);
    }));

  describe.runIf(place.url)('a dropped connection', () => {
    const dropper = async ({ select }) => {
      const [ask, kill] =
        place.family === 'mysql'
          ? ['CONNECTION_ID()', (id) => `KILL ${id}`]
          : ['pg_backend_pid()', (id) => `SELECT pg_terminate_backend(${id})`];
      const [{ id }] = await select(`SELECT ${ask} AS id`);
      return () => stand.database.plain.sql(kill(id)).then(() => sleep(50));
    };

    test.each([
      [
        'before a statement',
        async ({ User }, drop) =>
          drop().then(() => outcome(User.create({})).then(() => outcome(User.count()))),
      ],
      ['after the last statement', (_app, drop) => drop()],
      [
        'during a statement',
        ({ sql }, drop) => Promise.all([outcome(sql(slow[place.family])), sleep(50).then(drop)]),
      ],
      [
        'in a transaction',
        ({ sequelize, User }, drop) =>
          outcome(
            sequelize.transaction((transaction) => User.create({}, { transaction }).then(drop)),
          ),
      ],
    ])('%s leaves the next test its block’s rows', (_when, work) =>
      amidRows(async (app) => {
        const { failures } = await within('test', async () => {
          await app.User.create({ name: 'a' });
          await commit(app);
          await work(app, await dropper(app));
        });
        // Under the rollback the test's rows go with the connection. Real commits stay.
        const lost = goesReal ? [] : [expect.stringContaining('was lost')];
        expect(failures.map(({ message }) => message)).toEqual(lost);
      }),
    );

    test('between tests fails none', () =>
      amidRows(async (app) => (await passing('test', () => dropper(app)))()));
  });
});
