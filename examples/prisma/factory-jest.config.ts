import { defineConfig } from 'factory-jest';

export default defineConfig({ models: 'src/db.ts' });
