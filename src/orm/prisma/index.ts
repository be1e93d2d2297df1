import { copyAt } from '../named-databases';
import type { Orm } from '../orm';
import { adopt } from './found';
import { isClient } from './internals';
import { databaseOf } from './login';
import { language, modelsWithoutTable } from './models';
import { PrismaModel } from './prisma-model';

const project = (): typeof import('./project') => require('./project');
const types = (): typeof import('./type-text') => require('./type-text');

export const orm: Orm = {
  ...language,
  adopt,
  modelsWithoutTable,
  afterModels: (root) => project().afterModels(root),
  databases: () => project().databases(),
  copyOf: (client) => (isClient(client) ? copyAt(databaseOf(client).target) : undefined),
  typeText: (model, writer) =>
    model instanceof PrismaModel ? types().typeText(model, writer) : undefined,
};
