export { defineFixtures, fixture } from './fixtures';
export { given } from './given';
export { givenOnce } from './given-once';
export { travelTo } from './travel-to';
export { useDefault } from './use-default';
export { useRealTransactions } from './use-real-transactions';
