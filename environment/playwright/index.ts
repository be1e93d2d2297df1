export { factoryJest, type Options } from './config';
export { expect } from './expect';
export { mergeTests, test, type FactoryFixtures } from './test';
