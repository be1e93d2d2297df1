import { project } from '../support/project.mjs';
import { factories, forRunner, models, sampleApp } from '../support/sample-app.mjs';

const header = `import { expect } from 'chai';
import { Post, User } from '../src/models.js';
const names = async () => (await User.findAll({ order: ['id'] })).map(({ name }) => name);
`;

const files = {
  ...sampleApp,
  // It has no test, so its hooks are every file's.
  'test/0-setup.test.js': `import { User } from '../src/models.js';
    before(() => User.create({ name: 'shared', email: 'shared' }));`,
  'test/a.test.js': `${header}
    before(() => create('user', { name: 'before' }));
    givenOnce('user', { name: 'once' });
    const each = given('user', { name: 'each' });
    it('has its file’s rows', async () => expect(await names()).to.eql(['shared', 'before', 'once', 'each']));
    describe('a suite', () => {
      it('has them too', async function () {
        expect([each().id, this.test.fullTitle()]).to.eql([4, 'a suite has them too']);
      });
    });`,
  'test/b.test.js': `${header}
    import sinon from 'sinon';
    const clean = () => it('is clean', async () => expect(await names()).to.eql(['shared']));
    describe('another file', clean);
    describe('callbacks', () => {
      beforeEach((done) => void create('user').then(() => done()));
      it('work', (done) => void User.count().then((count) => done(count === 2 ? null : new Error())));
    });
    describe('retries', function () {
      this.retries(2);
      let tries = 0;
      it('start clean', async () => {
        await create('user');
        expect([await User.count(), ++tries]).to.eql([2, 3]);
      });
    });
    describe('skipping', () => {
      it('in a test', async function () {
        await create('user');
        this.skip();
      });
      describe('in a hook', () => {
        before(async function () {
          await create('user');
          this.skip();
        });
        it('never runs', () => expect.fail());
      });
      describe('after it', clean);
    });
    describe('a hook that fails', () => {
      before(() => create('user'));
      after('on purpose', () => create('user').then(() => expect.fail()));
      it('follows a test', () => {});
    });
    describe('after it', clean);
    describe('a time limit', () => {
      it('is exceeded', async function () {
        this.timeout(100);
        await create('user');
        await new Promise(() => {});
      });
      clean();
    });
    describe('fake timers', () => {
      let clock;
      beforeEach(() => void (clock = sinon.useFakeTimers()));
      afterEach(() => clock.restore());
      it('hold nothing up', async () => {
        await User.sequelize.transaction((transaction) => User.count({ transaction }));
        expect((await create('user')).createdAt.getTime()).to.equal(0);
      });
    });
    describe('Chai', () => {
      it('has the matchers', async () => {
        const user = await create('user');
        await expect('post').toBeValidFactory();
        await expect(build('user')).not.toBePersisted();
        await expect(() => user.update({ name: 'b' })).toChangeAttribute(user, 'name', { to: 'b' });
        expect([user]).toContainRecord(user);
      });
      it('fails', () => expect(build('user'), 'a note').toBePersisted());
      it('fails with not', async () => {
        const user = await create('user');
        expect(user).not.toBeSameRecord(user);
      });
      it('forgets to wait', () => void expect('post').toBeValidFactory());
      clean();
    });`,
};

const failures = {
  '"after all" hook: on purpose for "follows a test"': expect.stringContaining('expect.fail()'),
  'is exceeded': expect.stringContaining('Timeout of 100ms'),
  fails: expect.stringMatching(/a note: Expected an unsaved User.* to be/),
  'fails with not': expect.stringMatching(/Expected User { id: 2.* not to be/),
  'forgets to wait': expect.stringContaining('toBeValidFactory was not awaited'),
};
const slow = '--timeout=60000';

describe('Mocha’s own features', () => {
  const app = project('mocha', { ...files, 'package.json': '{ "type": "module" }' });

  test('work in ES modules', async () => {
    const run = await app.run([slow, '--check-leaks']);
    expect(run.failures, run.output).toEqual(failures);
    expect([run.passed, run.code]).toEqual([13, 5]);
  });

  test('work in CommonJS, with Mocha 10 and Chai 4', async () => {
    const old = project('mocha', forRunner('mocha', files), { aliases: { chai: 'chai-4' } });
    const run = await old.run([slow], { program: 'mocha-10/bin/mocha.js' });
    expect(run.failures, run.output).toEqual(failures);
    expect([run.passed, run.code]).toEqual([13, 5]);
  });

  test('--dry-run lists the tests, and runs none', async () => {
    const run = await app.run(['--dry-run']);
    expect([run.passed, run.code], run.output).toEqual([18, 0]);
  });

  test('chai-as-promised works with the matchers, used before them or after', async () => {
    const cases = `
      it('waits', () => expect(create('user')).to.eventually.toBePersisted());
      it('negates', async () => expect(create('user')).to.eventually.not.toBeSameRecord(await create('user')));
      it('fails', () => rejects(async () => expect(build('user')).toBePersisted(), /unsaved User/));
      it('fails later', () =>
        rejects(async () => expect(User.findAll()).to.eventually.toContainRecord(await create('post')), /Post/));`;
    const plugged = project('mocha', {
      ...sampleApp,
      'package.json': '{ "type": "module" }',
      'test/a.test.js': `${header}
        import { rejects } from 'node:assert';
        import { use } from 'chai';
        import asPromised from 'chai-as-promised';
        use(asPromised);
        describe('before', () => {${cases}});
        describe('after', () => {
          before(() => void use((...given) => asPromised(...given)));
          ${cases.replace(/.*'waits'.*/, '')}
        });`,
    });
    const run = await plugged.run([slow]);
    expect([run.passed, run.failures], run.output).toEqual([7, {}]);
  });

  test('--grep runs no other file’s hooks, and --bail leaves no copy', async () => {
    const run = await app.run([slow, '--bail', '--grep', '^(another file|Chai)']);
    expect([run.passed, Object.keys(run.failures)], run.output).toEqual([2, ['fails']]);
    expect(
      app.list('node_modules/.cache').filter((file) => file.includes('factory_jest_c_')),
    ).toEqual([]);
  });

  test('.only keeps its file’s setup, and the reporter shows no suite of ours', async () => {
    app.write({ 'test/a.test.js': files['test/a.test.js'].replace('describe(', 'describe.only(') });
    const run = await app.node([app.at('node_modules/mocha/bin/mocha.js'), slow]);
    expect(run.output).toMatch(/^\n\n {2}a suite\n {4}✔ has them too.*\n\n\n {2}1 passing/);
  });
});

describe('a run stops, and says why,', () => {
  const test1 = { 'test/a.test.js': `it('never runs', () => console.log('it ran'));` };
  const app = project('mocha', forRunner('mocha', { ...sampleApp, ...test1 }));
  const stops = async (args, message) => {
    const run = await app.run(args);
    expect(run.output).toMatch(message);
    expect(run.output).not.toContain('it ran');
    expect(run.code).toBe(1);
  };

  test('when the application is loaded before the line', () =>
    stops(['--require=./src/models.js'], /too late to protect the database: Sequelize is loaded/));

  test('when a test file holds the line', () => {
    app.write({ 'late.js': "require('factory-jest/mocha');" });
    return stops(['--no-config', 'late.js', 'test/a.test.js'], /too late.*test files are loading/);
  });

  test.each([
    ['getHooks', 'delete Mocha.Suite.prototype.getHooks', /a suite has no getHooks/],
    [
      'the list of hooks',
      'const { getHooks } = Mocha.Suite.prototype; Mocha.Suite.prototype.getHooks = function (kind) { return [...getHooks.call(this, kind)]; }',
      /getHooks\(\) does not give the list/,
    ],
    [
      'loadOptions',
      "delete require('mocha/lib/cli/options.cjs').loadOptions",
      /has no loadOptions/,
    ],
    [
      'handleRequires',
      "if (!process.send) return; delete require('mocha/lib/cli/run-helpers.cjs').handleRequires",
      /has no handleRequires/,
    ],
  ])('when %s is taken away', async (name, damage, message) => {
    app.write({ [`${name}.cjs`]: `const Mocha = require('mocha/lib/mocha.cjs');\n${damage};` });
    // The preparing process needs this one before it has loaded any module of `require`.
    const env = name === 'handleRequires' && { NODE_OPTIONS: `--require ./${name}.cjs` };
    const run = await app.run([`--require=./${name}.cjs`], { env });
    expect(run.output + Object.values(run.failures).join()).toMatch(message);
    expect([run.passed, run.code === 0]).toEqual([0, false]);
  });

  test('when lint fails', () => {
    app.write(
      forRunner('mocha', { 'test/factories.js': factories.replace("title: 'A title', ", '') }),
    );
    return stops(
      [],
      /1 of \d+ factories and traits cannot be created[^]*Post.title cannot be null/,
    );
  });
});

test('--watch prepares again after an edit to a model and a factory', async () => {
  const check = (expected) =>
    `it('runs', async () => console.log('title:', (await create('post')).title, ${expected}));`;
  const app = project(
    'mocha',
    forRunner('mocha', { ...sampleApp, 'test/a.test.js': check("(await create('user')).age") }),
  );
  const running = app.node([app.at('node_modules/mocha/bin/mocha.js'), '--watch', slow]);
  onTestFinished(() => running.child.kill('SIGKILL'));
  let output = '';
  for (const stream of [running.child.stdout, running.child.stderr])
    stream.on('data', (text) => (output += text));
  const shows = (pattern) => vi.waitFor(() => expect(output).toMatch(pattern), 150_000);

  await shows(/title: A title undefined[^]*waiting for changes/);
  app.write(
    forRunner('mocha', {
      'src/models.js': models.replace(
        'admin:',
        'age: { type: DataTypes.INTEGER, defaultValue: 7 }, admin:',
      ),
      'test/factories.js': factories.replace('A title', 'Another'),
    }),
  );
  await shows(/title: Another 7[^]*1 passing/);
});

test('Faker’s values, imported as an ES module, are replayed by the seed that a failure prints', async () => {
  const app = project('mocha', {
    'package.json': '{ "type": "module" }',
    'test/a.test.js': `import { faker } from '@faker-js/faker';
      it('passes', () => void faker.string.uuid());
      it('fails', () => { throw new Error(faker.string.uuid()); });`,
  });
  const { fails } = (await app.run()).failures;
  const env = { FACTORY_JEST_SEED: /FACTORY_JEST_SEED=(\d+)/.exec(fails)[1] };
  const alone = await app.run(['--grep=fails'], { env });
  expect(alone.failures.fails).toContain(/[\da-f-]{36}/.exec(fails)[0]);

  app.write({
    'test/a.test.js': app
      .read('test/a.test.js')
      .replace("it('passes'", "faker.seed(1); it('passes'"),
  });
  expect((await app.run()).failures.fails).not.toContain('FACTORY_JEST_SEED');
});

test('factories keep their database when a test gives the models to an instance of its own', async () => {
  const creates =
    "it('creates', async () => { if ((await create('user')).id !== 1) throw new Error(); });";
  const app = project('mocha', {
    'src/db.js': `const { DataTypes, Model, Sequelize } = require('sequelize');
      class User extends Model {}
      module.exports = (storage) =>
        User.init({ name: DataTypes.STRING }, { sequelize: new Sequelize({ dialect: 'sqlite', storage, logging: false }) });`,
    'factory-jest.config.js':
      "module.exports = { models: () => require('./src/db')('app.sqlite') };",
    'test/a.test.js': creates,
    'test/b.test.js':
      "it('has its own', async () => (await require('../src/db')(':memory:').sync()).create());",
    'test/c.test.js': creates,
  });
  const run = await app.run([slow]);
  expect([run.passed, run.failures], run.output).toEqual([3, {}]);
});
