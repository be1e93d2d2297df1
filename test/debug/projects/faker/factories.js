import fs from 'node:fs';
import { faker } from '@faker-js/faker';
import { defineFactory, defineFixtures } from 'factory-jest';
import { Account } from '../models.js';

defineFactory('account', {
  model: Account,
  attributes: { name: () => faker.string.uuid() },
  traits: {
    fixed: { name: faker.string.uuid() },
    unlucky: {
      name() {
        if (!fs.existsSync('unlucky')) return 'Lucky';
        throw new Error(`drew ${faker.string.uuid()}`);
      },
    },
  },
});
defineFixtures({ house: () => create('account') });
