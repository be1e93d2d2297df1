import { CLIENT, generateClient, schemaHead } from '../prisma-project.mjs';

export default {
  beside: "Prisma's own `create`",
  atMost: 1.2,
  prepare: generateClient,
  files: {
    'factory-jest.config.js': `module.exports = { models: 'db.js', schema: { sql: 'schema.sql' } };`,
    'schema.prisma': `${schemaHead('prisma-client-js', './generated')}model User {
      id Int @id @default(autoincrement())
      name String
      email String @unique
      admin Boolean @default(false)
      @@map("users")
    }`,
    'db.js': CLIENT,
    'own.js': `const { prisma } = require('./db.js');
      module.exports = (data) => prisma.user.create({ data });`,
  },
};
