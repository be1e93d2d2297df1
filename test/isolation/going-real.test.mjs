import { onRealScope } from '../../src/database/isolation/events';
import { goReal } from '../../src/database/isolation';
import { probe } from '../../src/scope/probe';
import { realScenarios } from './real-scenarios.mjs';
import { outcome, passing, places, useStand } from './stand.mjs';

let wentReal;
onRealScope(({ scope, reason }) => wentReal.push(`${scope.name}: ${reason}`));
beforeEach(() => void (wentReal = []));
// Sequelize warns when a rollback fails, with and without us.
beforeAll(() => void vi.spyOn(console, 'warn').mockImplementation(() => {}));

describe.each(places)('going real on $label', { timeout: 60_000 }, (place) => {
  const stand = useStand(place);
  const add = async (name, options) => (await stand.app.User.create({ name }, options)).id;
  const names = () => stand.app.names();
  const commit = () => stand.app.sequelize.transaction(async () => {});
  afterEach(async () => expect(await stand.database.plain.rows()).toEqual([[], [], [], []]));

  const here = place.url ? place.family : place.label;
  for (const [title, , expected, program] of realScenarios.filter(([, where]) =>
    where.includes(here),
  )) {
    test(title, () =>
      passing('block', async () => {
        await add('first');
        const before = await stand.app.rows();
        expect(await passing('test', () => program(stand.app))).toEqual(expected);
        await passing('test', async () => {
          expect(await stand.app.rows()).toEqual(before);
          expect(await stand.app.select('SELECT * FROM events')).toEqual([]);
          expect(await add('next')).toBe(2);
          expect(await outcome(stand.app.Post.create({ userId: 99 }))).toMatch(/ForeignKey/);
          expect(await outcome(stand.app.select('SELECT * FROM staging'))).toMatch(/DatabaseError/);
        });
      }),
    );
  }

  test('plain reads and writes commit nothing', async () => {
    const { sequelize, select, User, Post } = stand.app;
    await passing('test', async () => {
      await sequelize.sync();
      const [user] = await User.bulkCreate([{ name: 'now()' }, { name: 'events' }]);
      await Post.create({ userId: user.id });
      await Post.findAndCountAll({ include: User, where: { title: null }, limit: 1 });
      await user.increment('score');
      await outcome(add('events'));
      await user.destroy();
      await select('SELECT upper(name), count(*) FROM events GROUP BY upper(name)');
      expect(await stand.database.plain.names()).toEqual([]);
    });
    expect(wentReal).toEqual([]);
  });

  test.runIf(place.name === 'postgres')('a test that updates very often goes real', async () => {
    const work = async () => {
      const user = await stand.app.User.create({ name: 'busy', score: 0 });
      for (let turn = 0; turn <= 1000; turn++) await user.increment('score');
      return (await user.reload()).score;
    };
    expect(await passing('test', work, { name: 'busy' })).toBe(1001);
    await passing('test', async () =>
      (await stand.app.User.create({ name: 'a' })).increment('score'),
    );
    expect(wentReal).toEqual(['busy: over a thousand updates']);
  });

  test('each scope keeps its rows and ids, and loses them when it ends', async () => {
    await passing('block', async () => {
      await add('a file');
      await passing('block', async () => {
        await add('b block');
        for (const name of ['real', 'plain', 'real again']) {
          const work = async () => {
            expect(await add('c test')).toBe(3);
            if (name !== 'plain') await commit();
            expect([await add('d'), await names()]).toEqual([
              4,
              ['a file', 'b block', 'c test', 'd'],
            ]);
          };
          await passing('test', work, { name });
        }
        expect(await add('afterAll')).toBe(3);
      });
      expect(await passing('test', async () => [await add('x'), await names()])).toEqual([
        2,
        ['a file', 'x'],
      ]);
    });
    expect(wentReal).toEqual(['real: a transaction', 'real again: a transaction']);
  });

  test('a block whose only write failed gives its tests the same ids before and after', () =>
    passing('block', async () => {
      await outcome(stand.app.Post.create({ userId: 99 }));
      const post = async () => (await stand.app.Post.create({})).id;
      const plain = await passing('test', async () => [await post(), await post()]);
      expect(await passing('test', async () => [await post(), await commit().then(post)])).toEqual(
        plain,
      );
    }));

  test('an experiment that commits is undone, and its test goes on', () =>
    passing('test', async () => {
      await add('a');
      const tried = () => add('b').then(commit).then(names);
      expect([await probe('one', tried), await probe('two', tried)]).toEqual([
        ['a', 'b'],
        ['a', 'b'],
      ]);
      expect([await add('c'), await names()]).toEqual([2, ['a', 'c']]);
    }));

  test('the tests of a block that went real are rolled back', async () => {
    await passing('block', async () => {
      await commit().then(() => add('block'));
      for (const name of ['one', 'two']) expect(await passing('test', () => add(name))).toBe(2);
    });
    expect(wentReal).toEqual(['block: a transaction']);
  });

  test('tests that use their block’s open transaction are each undone', () =>
    passing('block', async () => {
      const transaction = await stand.app.sequelize.transaction();
      await add('block', { transaction });
      for (const name of ['one', 'two']) {
        await passing('test', async () => {
          await add(name, { transaction });
          expect(await stand.app.names({ transaction })).toEqual(['block', name]);
        });
      }
      await transaction.commit();
      expect(await names()).toEqual(['block']);
    }));

  test('so are those inside a block’s raw BEGIN', async () => {
    const { sql, User, names } = stand.database.isolated({ pool: { max: 1 } });
    await passing('block', async () => {
      await sql('BEGIN');
      await User.create({ name: 'block' });
      for (const name of ['one', 'two']) {
        expect(await passing('test', () => User.create({ name }).then(() => names()))).toEqual([
          'block',
          name,
        ]);
      }
      await sql('ROLLBACK');
    });
  });

  test('and those that use the driver connection that their block took', () =>
    passing('block', async () => {
      const manager = stand.app.sequelize.connectionManager;
      const connection = await manager.getConnection();
      for (const name of ['one', 'two']) {
        await passing('test', async () => {
          const sql = `INSERT INTO users (name) VALUES ('${name}')`;
          if (place.family === 'sqlite') await new Promise((done) => connection.exec(sql, done));
          else await (connection.promise?.() ?? connection).query(sql);
          expect(await names()).toEqual([name]);
        });
      }
      manager.releaseConnection(connection);
    }));

  test('a block’s session state is there in its tests, and gone after it', async () => {
    const { sql, select } = stand.database.isolated({ pool: { max: 1 } });
    const read = () => outcome(select('SELECT * FROM staging'));
    await passing('block', async () => {
      await sql('CREATE TEMPORARY TABLE staging (n INT)');
      expect([await passing('test', read), await passing('test', read)]).toEqual(['ok', 'ok']);
    });
    expect(await passing('test', read)).not.toBe('ok');
  });

  // On a SQLite file simultaneous transactions are busy, as the scenarios show.
  test.skipIf(place.label === 'sqlite')(
    'simultaneous work, plain and not, all arrives, with a pool of one too',
    async () => {
      for (const { User, Note, names } of [
        stand.app,
        stand.database.isolated({ pool: { max: 1 } }),
      ]) {
        await passing('test', async () => {
          const calls = ['a', 'b', 'c', 'd'].flatMap((name) => [
            User.create({ name }),
            User.sequelize.transaction((transaction) => Note.create({}, { transaction })),
            User.count(),
          ]);
          await Promise.all(calls);
          await Promise.all(calls.map(() => User.findOrCreate({ where: { name: 'same' } })));
          expect([await names(), await Note.count()]).toEqual([['a', 'b', 'c', 'd', 'same'], 4]);
        });
      }
    },
  );

  test('what another connection writes is put back too', () =>
    passing('test', async () => {
      await add('a');
      await goReal('another connection', stand.database.copy);
      await stand.database.plain.User.create({ name: 'b' });
      expect(await names()).toEqual(['a', 'b']);
    }));
});
