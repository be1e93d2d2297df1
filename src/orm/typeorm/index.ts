import type { DataSource } from 'typeorm';
import { copyAt } from '../named-databases';
import type { Orm } from '../orm';
import { EntityModel } from './entity-model';
import { isDataSource } from './internals';
import { databaseOf } from './login';
import { language, modelsWithoutTable } from './models';
import { adopt } from './watch';

// By their paths, which keeps what only preparing needs out of what every test file loads.
const project = (): typeof import('./project') => require(require.resolve('./project'));
const types = (): typeof import('./type-text') => require(require.resolve('./type-text'));

export const orm: Orm = {
  ...language,
  modelsWithoutTable,
  adopt: (source) => adopt(source as DataSource),
  afterModels: () => project().afterModels(),
  databases: () => project().databases(),
  copyOf(source) {
    const named = isDataSource(source) ? databaseOf(source) : undefined;
    return named && copyAt(named.target);
  },
  tooling: () => ({ sourceOf: ({ entity }: EntityModel) => ({ exported: entity.subject }) }),
  typeText: (model, writer) =>
    model instanceof EntityModel ? types().typeText(model, writer) : undefined,

  nest: {
    coreModule: 'TypeOrmCoreModule',
    description: 'no TypeOrmModule.forRoot() and no provider of a DataSource',
    // As in Nest's recipe for TypeORM without @nestjs/typeorm.
    providesClient: (token, _maker, isFactory) =>
      isFactory && /^(Symbol\()?(app_?)?data_?source\)?$/i.test(token),
  },
};
