// A project on Prisma, for the benchmarks.
import { execFileSync } from 'node:child_process';
import path from 'node:path';
import { GENERATE, OFFLINE } from '../test/support/prisma.mjs';

export function generateClient({ cwd, env = process.env }) {
  const [program, ...args] = GENERATE;
  const options = { cwd, env: { ...env, ...OFFLINE }, stdio: 'pipe' };
  execFileSync(process.execPath, [path.join(import.meta.dirname, '..', program), ...args], options);
}

/** The start of a schema.prisma. */
export const schemaHead = (generator, output) => `generator client {
  provider = "${generator}"
  output = "${output}"
}
datasource db {
  provider = "postgresql"
}
`;

export const CLIENT = `const { PrismaPg } = require('@prisma/adapter-pg');
const { PrismaClient } = require('./generated');
exports.prisma = new PrismaClient({ adapter: new PrismaPg(process.env.DATABASE_URL) });`;

/** Each model but the first has a parent, and they form a binary tree. */
export function treeOfModels(count, generator) {
  const all = Array.from({ length: count }, (_, at) => at);
  const parentOf = (at) => (at - 1) >> 1;
  const model = (at) =>
    [
      `model Item${at} {`,
      'id Int @id @default(autoincrement())',
      'name String',
      'note String?',
      'size Int @default(0)',
      'createdAt DateTime @default(now())',
      ...(at > 0
        ? [
            'parentId Int',
            `parent Item${parentOf(at)} @relation(fields: [parentId], references: [id])`,
          ]
        : []),
      ...[2 * at + 1, 2 * at + 2]
        .filter((child) => child < count)
        .map((child) => `items${child} Item${child}[]`),
      '}\n',
    ].join('\n');
  const table = (at) =>
    `CREATE TABLE "Item${at}" (id serial PRIMARY KEY, name text NOT NULL, note text,
      size int NOT NULL DEFAULT 0, "createdAt" timestamp(3) NOT NULL DEFAULT now()
      ${at > 0 ? `, "parentId" int NOT NULL REFERENCES "Item${parentOf(at)}"` : ''});\n`;
  return {
    'package.json': '{ "dependencies": { "@prisma/adapter-pg": "*" } }',
    'prisma/schema.prisma': schemaHead(generator, '../generated') + all.map(model).join(''),
    'prisma/migrations/1_init/migration.sql': all.map(table).join(''),
  };
}
