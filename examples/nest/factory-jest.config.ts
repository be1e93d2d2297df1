import { Test } from '@nestjs/testing';
import { defineConfig } from 'factory-jest';
import { DatabaseModule } from './src/database.module.js';

export default defineConfig({
  models: () => Test.createTestingModule({ imports: [DatabaseModule] }).compile(),
});
