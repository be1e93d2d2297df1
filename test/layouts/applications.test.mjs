import { runners } from '../support/project.mjs';
import { forRunner, oneTest, sampleApp } from '../support/sample-app.mjs';
import { expectPassed, expectRefused, layout } from './layout.mjs';

const tsJest = ['ts-jest', 'typescript', '@types/jest', '@types/node'];

describe.each(runners)('under %s', (runner) => {
  test("sequelize-cli's layout, with migrations, .sequelizerc and dotenv as a setup file", async () => {
    const app = layout(runner, { from: 'test/layouts/projects/sequelize-cli' });
    expectPassed(await app.run(), 3);
    expect(app.exists('from-dotenv.sqlite')).toBe(false);
  });

  test('sequelize-typescript decorators, with path aliases and dotenv in the application', async () => {
    const app = layout(runner, {
      from: 'test/layouts/projects/decorators',
      uses: runner === 'jest' ? tsJest : [],
    });
    expectPassed(await app.run(), 3);
    expect(app.exists('from-dotenv.sqlite')).toBe(false);
  });

  test('an instance that a function returns, made anew by each test', async () => {
    const files = forRunner(runner, {
      'src/connect.js': `import { DataTypes, Sequelize } from 'sequelize';
export async function connect() {
  const sequelize = new Sequelize('sqlite:app.sqlite', { logging: false });
  sequelize.define('User', { name: { type: DataTypes.STRING, allowNull: false } });
  await sequelize.authenticate();
  return sequelize;
}`,
      'factory-jest.config.js': `import { connect } from './src/connect.js';\nexport default { models: connect };`,
      'test/factories.js': `import { defineFactory } from 'factory-jest';
        defineFactory('user', { attributes: { name: 'Ada' } });`,
      'test/a.test.js': `import { connect } from '../src/connect.js';
        beforeAll(() => create('user'));
        test.each([1, 2])('shares the rows and the rollback, %i', async () => {
          const sequelize = await connect();
          expect(await create('user')).toBeInstanceOf(sequelize.models.User);
          expect(await sequelize.models.User.count()).toBe(2);
          await sequelize.close();
        });
        test('outlives a closed instance', async () => expect((await create('user')).id).toBe(2));`,
    });
    expectPassed(await layout(runner, { files }).run(), 3);
  });

  test('Sequelize 5 is refused', async () => {
    const files = forRunner(runner, { ...sampleApp, 'test/a.test.js': oneTest });
    files['src/models.js'] = files['src/models.js'].replace(
      /^import (.*) from 'sequelize';/,
      "import all from 'sequelize'; const $1 = all;",
    );
    const app = layout(runner, {
      files,
      uses: ['sequelize=sequelize-5', runner],
      toolchain: 'older',
    });
    expectRefused(
      await app.run(),
      /works with Sequelize 6, from 6\.5 on, and this project loads Sequelize 5\./,
    );
  });

  test('Sequelize 7 is refused', async () => {
    const files = forRunner(runner, { ...sampleApp, 'test/a.test.js': oneTest });
    files['src/models.js'] = files['src/models.js'].replace("'sequelize'", "'@sequelize/core'");
    const app = layout(runner, { files, uses: ['@sequelize/core'], toolchain: 'older' });
    expectRefused(
      await app.run(),
      /works with Sequelize 6, from 6\.5 on, and this project loads Sequelize 7/,
    );
  });
});
