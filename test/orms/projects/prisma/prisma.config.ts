import { defineConfig, env } from 'prisma/config';

export default defineConfig({
  schema: 'db',
  migrations: { path: 'history' },
  datasource: { url: env('ONLY_FOR_THE_COMMAND') },
});
