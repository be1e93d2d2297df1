import { factoryJest } from 'factory-jest/vitest';

export default {
  plugins: [factoryJest()],
  resolve: { tsconfigPaths: true },
  test: { globals: true },
};
