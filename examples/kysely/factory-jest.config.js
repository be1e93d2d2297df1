import { defineConfig } from 'factory-jest';
import { migrate } from './src/migrate.js';

export default defineConfig({
  databaseUrl: 'orders.sqlite',
  schema: migrate,
  tables: { camelCase: true },
});
