export { defineConfig, type Config } from './config/config';
export { FactoryError } from './support/factory-error';
export * from './api';
export * from './setup';
export * from './lint';
