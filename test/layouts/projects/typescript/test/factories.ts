import { defineFactory, sequence } from 'factory-jest';
import { User } from '../src/models';

export const user = defineFactory('user', {
  model: User,
  attributes: { name: sequence((n: number) => `User ${n}`) },
});
