// All that the setup files, and the glue outside Jest's sandbox, call inside it.
export { fakerLoaded } from '../../../src/project/faker';
export { ormLoaded } from './orm-loaded';
export { findBridge } from './session';
export { setUpTests } from './set-up-tests';
export { startEarly } from './start';
