import { isTrue, valueAt, type Call } from '../../../support/syntax-tree';
import type { Adoption } from '../../adoption';
import { makesSequelize } from '../makes-sequelize';
import { searchModels } from './models';
import { schemaSources, seedSources } from './schema';

function isReset({ name, args: [options] }: Call): boolean {
  if (name.endsWith('.sync')) return isTrue(valueAt(options, 'force'));
  if (name.endsWith('.destroy')) {
    const where = valueAt(options, 'where');
    const takesAll = where?.type === 'ObjectExpression' && where.properties.length === 0;
    return takesAll || isTrue(valueAt(options, 'truncate'));
  }
  return /\.(truncate|dropAllTables|dropAllSchemas)$|\b(sequelize|db)\.drop$/.test(name);
}

export const adoption: Adoption = {
  packages: ['sequelize', 'sequelize-typescript', '@nestjs/sequelize'],
  programs: ['sequelize', 'sequelize-cli'],
  searchModels,
  makesClient: (value) => makesSequelize(value) && !/^class\b/.test(String(value)),
  schemaSources,
  seedSources,
  isReset,
};
