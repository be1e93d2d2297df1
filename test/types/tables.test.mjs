import { project } from '../support/project.mjs';
import { compile, compilers, expectAnnounced, sample } from './compile.mjs';

const declarations = 'test/factory-jest.d.ts';
const config = (more) => ({
  'factory-jest.config.mjs': `export default ${JSON.stringify({ databaseUrl: 'shop.db', schema: { sql: 'db/*.sql' }, ...more })};`,
});
const bundler = { module: 'preserve', moduleResolution: 'bundler' };

describe('a project with tables and no Sequelize', () => {
  let app;
  beforeAll(async () => {
    const files = {
      ...sample('warehouse'),
      ...config(),
      'tsconfig.json': '{}',
      'test/expect-type.ts': sample('shop')['test/expect-type.ts'],
    };
    app = project('vitest', files, { without: ['sequelize'] });
    const run = await app.run();
    expect(run, run.output).toMatchObject({ code: 0, passed: 4 });
  });

  test.each(Object.keys(compilers))(
    'under TypeScript %s, what is right compiles and each mistake gets its message',
    async (version) => {
      // The compilers in this process check our declarations alone, which takes them far less.
      const strictest = { exactOptionalPropertyTypes: true, declaration: true };
      const options = { ...bundler, ...(version === '6' ? strictest : { skipLibCheck: false }) };
      const errors = await compile(app, version, ['test'], options);
      const ours = errors.filter(({ at }) => !/node_modules\/(?!factory-jest)/.test(at));
      expectAnnounced(ours, app, ['test/cases/invalid.ts']);
    },
  );

  test('the command writes what the run did, and follows `camelCase`', async () => {
    expect(await app.cli(['types', '--check'])).toMatchObject({ code: 0 });
    app.write({
      ...config({ tables: { camelCase: true } }),
      'test/factories/orders.ts': 'export {};',
      'camel.ts': `export const id: number = build('order_items', { order: { customerId: 1 } }).orderId;
        // error: 'order_id' does not exist
        build('orderItem', { order_id: 1 });`,
    });
    const written = await app.cli(['types']);
    expect(written, written.output).toMatchObject({ code: 0 });
    const errors = await compile(app, '7', [declarations, 'camel.ts'], bundler);
    expectAnnounced(errors, app, ['camel.ts']);
  });
});

test("beside Sequelize's models, a table with none is declared", async () => {
  const app = project('vitest', {
    ...config({ databaseUrl: undefined, models: 'models.ts' }),
    'db/schema.sql': sample('warehouse')['db/schema.sql'],
    'models.ts': `import { DataTypes, Model, Sequelize } from 'sequelize';
      export class Customer extends Model<{ name: string }> { declare name: string; }
      const sequelize = new Sequelize({ dialect: 'sqlite', storage: 'shop.db', logging: false });
      Customer.init({ name: DataTypes.TEXT }, { sequelize, tableName: 'customers', timestamps: false });`,
    'test/cases.ts': `import type { Customer } from '../models';
      export const ada: Customer = build('order', { customer: { name: 'Ada' } }).customer;
      export const id: number = build('order', { customer: build('customer') }).id;
      // error: 'nmae' does not exist
      build('order', { customer: { nmae: 'Ada' } });`,
  });
  const written = await app.cli(['types']);
  expect(written, written.output).toMatchObject({ code: 0 });
  expectAnnounced(await compile(app, '7', ['test'], bundler), app, ['test/cases.ts']);
});
