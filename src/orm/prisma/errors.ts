import fs from 'node:fs';
import path from 'node:path';
import { linkedPackages } from '../../database/drivers/find-driver';
import { databaseWords } from '../../derive/refusal/words';
import { row } from '../../factory/errors/errors';
import type { ErrorReader } from '../orm';
import { projectRoot } from '../project-packages';

/** Prisma 6 installs a client that only throws. Any other that is not generated is a missing module. */
function isNotGenerated({ message }: Error): boolean {
  if (/@prisma\/client did not initialize yet|'\.prisma\/client/.test(message)) return true;
  if (!/cannot find|could not locate|failed to (load|resolve)/i.test(message)) return false;
  const { readSchemaAt, schemaFilesIn } =
    require('./schema-files') as typeof import('./schema-files');
  return [projectRoot(), ...linkedPackages(projectRoot())]
    .flatMap((folder) => schemaFilesIn(folder, '*.prisma'))
    .flatMap((file) => readSchemaAt(file).outputs.map((output) => path.dirname(output)))
    .some((folder) => !fs.existsSync(folder) && message.includes(path.basename(folder)));
}

export const errors: ErrorReader = {
  isOwn: ({ name }) => String(name).startsWith('PrismaClient'),
  reasons(error) {
    const words = databaseWords(error);
    return row('reason', words && !error.message.includes(words) ? words : undefined);
  },
  reword: (error) =>
    isNotGenerated(error)
      ? `The Prisma client is not generated. Run \`prisma generate\`.\n${error.message}`
      : undefined,
};
