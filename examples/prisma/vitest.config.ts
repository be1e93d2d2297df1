import { factoryJest } from 'factory-jest/vitest';
import { defineConfig } from 'vitest/config';

export default defineConfig({ plugins: [factoryJest()] });
