import { DataSource, DefaultNamingStrategy, type DataSourceOptions } from 'typeorm';

const snakeCase = (name: string) =>
  name.replace(/(?<=[a-z])[A-Z]/g, (letter) => `_${letter}`).toLowerCase();

class SnakeCase extends DefaultNamingStrategy {
  override columnName(property: string, given: string | undefined, prefixes: string[]) {
    return snakeCase([...prefixes, given ?? property].join('_'));
  }
  override joinColumnName(relation: string, key: string) {
    return snakeCase(`${relation}_${key}`);
  }
}

const { DATABASE_URL: url, DRIVER: type = '' } = process.env;

export const source = new DataSource({
  ...{ type, ...(type.includes('sqlite') ? { database: url } : { url }) },
  entities: ['*.entity.ts'],
  subscribers: ['*.entity.ts'],
  namingStrategy: new SnakeCase(),
  entityPrefix: 'app_',
  synchronize: true,
  dropSchema: true,
} as DataSourceOptions);
