import { factoryJest } from 'factory-jest/vitest';

export default { plugins: [factoryJest()], test: { globals: true, setupFiles: ['dotenv/config'] } };
