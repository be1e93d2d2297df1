import { dialectNamed } from '../../src/database/dialects';
import { reportStatement } from '../../src/database/statements';
import { failureLines } from '../../src/debug/failure-lines';
import { startHistory } from '../../src/debug/history';
import { savedRecords } from '../../src/factory/evaluation/saved-records';
import { enterScope, leaveScope } from '../../src/scope/stack';
import { project, runners } from '../support/project.mjs';
import { forRunner } from '../support/sample-app.mjs';

describe('the lines of a failure', () => {
  startHistory();
  const [WRITE, READ] = ['INSERT INTO "Users" VALUES (1)', 'SELECT * FROM "Users"'];
  let file;
  beforeEach(() => void (file = enterScope('file', 'a.test.js')));
  afterEach(() => leaveScope(file));

  async function pass(kind, name, ...statements) {
    const scope = enterScope(kind, name);
    for (const sql of statements) reportStatement(sql, dialectNamed('postgres'));
    await leaveScope(scope);
    return scope;
  }
  const hintOf = (scope, ...errors) => /^What .*/m.exec(failureLines(scope, errors))?.[0];
  /** Runs a scope that fails, and gives what it says of undone rows. */
  const run = async (...scope) => hintOf(await pass(...scope));

  test('name the earlier test that wrote a table which this one used', async () => {
    expect(await run('test', 'alone', WRITE, READ)).toBeUndefined();
    await pass('test', 'first', WRITE);
    const fact = 'What the test "first" wrote to "Users" was undone when it ended.';
    expect(await run('test', 'other table', 'SELECT * FROM "Posts"')).toBeUndefined();
    expect(await run('test', 'reads', READ)).toBe(fact);
    expect(await run('test', 'writes too', WRITE)).toBe(fact);
  });

  test('leave out an earlier try, an experiment, an open block and another file', async () => {
    await pass('test', 'tried', WRITE);
    expect(await run('test', 'tried', READ)).toBeUndefined();
    await leaveScope(file);
    file = enterScope('file', 'b.test.js');
    await pass('probe', 'lint', WRITE);
    enterScope('block', 'open');
    reportStatement(WRITE, dialectNamed('postgres'));
    expect(await run('test', 'reads', READ)).toBeUndefined();
  });

  test('leave out a writer that failed or cleaned up, and a test that empties the table', async () => {
    await run('test', 'fails', WRITE);
    await pass('test', 'cleans up', WRITE, 'DELETE FROM "Users";');
    expect(await run('test', 'reads', READ)).toBeUndefined();
    await pass('test', 'writes', WRITE);
    expect(await run('test', 'resets', 'TRUNCATE "Posts", "Users"', READ)).toBeUndefined();
    expect(await run('test', 'leans', READ)).toContain('"writes"');
  });

  test('leave out a test that uses factories, and an error that no row would mend', async () => {
    await pass('test', 'writes', WRITE);
    const making = enterScope('test', 'makes its own');
    savedRecords.note('user', {});
    reportStatement(READ, dialectNamed('postgres'));
    await leaveScope(making);
    expect(hintOf(making)).toBeUndefined();
    const reading = await pass('test', 'reads', READ);
    for (const error of [
      new ReferenceError('user is not defined'),
      new Error('connect ECONNREFUSED 127.0.0.1:6379'),
      new Error('column "age" does not exist'),
    ])
      expect(hintOf(reading, error)).toBeUndefined();
    expect(hintOf(reading, new TypeError('Cannot read properties of null'))).toContain('"writes"');
  });

  test('say nothing where rows are kept', async () => {
    const block = enterScope('block', 'keeps', false, true);
    await pass('test', 'first', WRITE);
    expect(await run('test', 'second', READ)).toBeUndefined();
    reportStatement(READ, dialectNamed('postgres'));
    await leaveScope(block);
    expect(failureLines(block)).not.toContain('undone');
  });
});

const files = {
  'models.js': `import { DataTypes, Sequelize } from 'sequelize';
export const sequelize = new Sequelize({ dialect: 'sqlite', logging: false });
export const Reader = sequelize.define('Reader', { name: DataTypes.STRING });
export const Loan = sequelize.define('Loan', {});
Loan.belongsTo(Reader, { foreignKey: { name: 'readerId', allowNull: false }, onDelete: 'RESTRICT' });`,
  'test/leaning.test.js': `import { Loan, Reader } from '../models.js';
test('signs up', () => Reader.create({ id: 7 }));
test('borrows', () => Loan.create({ readerId: 7 }));`,
  'test/cleaning.test.js': `import { Loan, Reader } from '../models.js';
beforeAll(async () => Loan.create({ readerId: (await Reader.create()).id }));
afterAll(() => Reader.destroy({ where: {} }));
test('returns', () => Loan.destroy({ where: {} }));`,
};

test.each(runners)(
  'a foreign key that fails for undone rows is explained under %s',
  async (runner) => {
    const { output, passed } = await project(runner, forRunner(runner, files)).run();
    expect(passed, output).toBe(2);
    expect(output).toMatch(/"signs up" wrote to `Readers` was undone.*\n.*in a beforeAll/);
    expect(output).toMatch(
      /"returns" wrote to `Loans` was undone.*\n.*afterAll that only cleans up/,
    );
  },
);
