import { copyAt } from '../named-databases';
import type { Orm } from '../orm';
import { adopt, clients } from './found';
import { isClient } from './internals';
import { databaseOf } from './login';
import { language } from './models';
import { PrismaModel } from './prisma-model';
import { modelsIn } from './read-schema';

const project = (): typeof import('./project') => require('./project');
const types = (): typeof import('./type-text') => require('./type-text');

export const orm: Orm = {
  ...language,
  adopt,
  countModels: () => clients().flatMap(({ blocks }) => modelsIn(blocks)).length,
  afterModels: (root) => project().afterModels(root),
  databases: () => project().databases(),
  copyOf: (client) => (isClient(client) ? copyAt(databaseOf(client).target) : undefined),
  typeText: (model, writer) =>
    model instanceof PrismaModel ? types().typeText(model, writer) : undefined,
};
