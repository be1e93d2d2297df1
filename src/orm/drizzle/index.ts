import type { Orm } from '../orm';
import { rowTypes } from '../rows/type-text';
import { adopt, found } from './found';
import { isDatabase, namesOf } from './internals';
import { language, modelsWithoutTable } from './models';
import { DrizzleModel } from './table-model';
import { copyAt } from '../named-databases';

const project = (): typeof import('./project') => require('./project');

export const orm: Orm = {
  ...language,
  adopt,
  modelsWithoutTable,
  afterModels: (root, loadedFiles) => project().afterModels(root, loadedFiles),
  databases: () => project().databases(),
  copyOf(db) {
    const client = isDatabase(db) && [...found.clients.values()].find((each) => each.db === db);
    return client ? copyAt(client.target) : undefined;
  },
  tooling: () => ({ sourceOf: ({ subject }: DrizzleModel) => ({ exported: subject }) }),

  typeText(model, writer) {
    if (!(model instanceof DrizzleModel)) return undefined;
    const { schema, base } = namesOf(model.subject);
    const table = writer.typeOf(model.subject);
    return rowTypes(model, {
      record: table && `(${table})['$inferSelect']`,
      input: table && `(${table})['$inferInsert']`,
      condition: "import('drizzle-orm').SQL | undefined",
      labels: [`drizzle ${schema ? `${schema}.` : ''}${base}`],
    });
  },
};
