export { defineFixtures, fixture } from './fixtures';
export { travelTo } from './travel-to';
export { useRealTransactions } from './use-real-transactions';
