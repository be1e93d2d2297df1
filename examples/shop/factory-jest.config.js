import { defineConfig } from 'factory-jest';

export default defineConfig({ schema: { migrations: 'migrations' } });
