import { armAutoload } from './project/autoload';

export { defineConfig, type Config } from './config/config';
export { loadFactories, reloadFactories } from './project/load-factories';
export { FactoryError } from './support/factory-error';
export * from './api';
export * from './setup';
export * from './lint';

armAutoload();
