import { project } from '../support/project.mjs';
import { forRunner, sampleApp } from '../support/sample-app.mjs';

const tests = (fast) => ({
  'test/realm.test.js': `import sequelizeModule from 'sequelize';
    import { User, sequelize } from '../src/models.js';
    test('takes the route that the config asks for', () => {
      expect(require.resolve('sequelize/lib/model') in require.cache).toBe(${!fast});
    });
    test('has one Sequelize, however it is reached', async () => {
      const user = await create('user');
      expect(user).toBeInstanceOf(sequelizeModule.Model);
      expect(require('sequelize/lib/model')).toBe(sequelizeModule.Model);
      expect(require(require.resolve('sequelize'))).toBe(sequelizeModule);
      expect(jest.requireActual('sequelize')).toBe(sequelizeModule);
      expect(Object.getPrototypeOf(sequelize.connectionManager.lib)).toBe(require('sqlite3'));
    });
    test("runs in the test's realm", async () => {
      const { createdAt, dataValues } = await create('user');
      expect(createdAt).toBeInstanceOf(Date);
      expect(dataValues).toBeInstanceOf(Object);
      expect(User.primaryKeyAttributes).toBeInstanceOf(Array);
      await expect(User.create({})).rejects.toBeInstanceOf(Error);
    });
    test('sees fake timers', async () => {
      jest.useFakeTimers({ now: 86_400_000 });
      expect((await create('user')).createdAt.getTime()).toBe(86_400_000);
      jest.useRealTimers();
    });
    test('is loaded anew by isolateModules and resetModules', () => {
      jest.isolateModules(() => expect(require('sequelize')).not.toBe(sequelizeModule));
      expect(require('sequelize')).toBe(sequelizeModule);
      jest.resetModules();
      expect(require('sequelize')).not.toBe(sequelizeModule);
    });`,
  ...Object.fromEntries(
    ['one', 'two'].map((name) => [
      `test/${name}.test.js`,
      `import { Model, Utils } from 'sequelize';
      test('shares its modules with Sequelize, and nothing with other files', () => {
        expect([Model.touched, Utils.pluralize('cat')]).toEqual([undefined, 'cats']);
        Model.touched = true;
        require('inflection').pluralize = () => 'changed';
        expect(Utils.pluralize('cat')).toBe('changed');
      });`,
    ]),
  ),
  'test/mock.test.js': `jest.mock('uuid', () => ({ v1: () => 'one', v4: () => 'four' }));
    import { DataTypes, Utils } from 'sequelize';
    test('gives Sequelize the mock', () => expect(Utils.toDefaultValue(new DataTypes.UUIDV4())).toBe('four'));`,
  'test/automock.test.js': `jest.mock('sequelize');
    test('can be mocked whole', () => expect(jest.isMockFunction(require('sequelize').Model.create)).toBe(true));`,
});

test.each([true, false])('Sequelize behaves the same with fastLoading: %s', async (fastLoading) => {
  const files = {
    ...sampleApp,
    ...tests(fastLoading),
    'factory-jest.config.js': `export default { fastLoading: ${fastLoading} };`,
  };
  const run = await project('jest', forRunner('jest', files)).run(['--runInBand']);
  expect(run, run.output).toMatchObject({ code: 0, passed: 9, failed: 0 });
});
