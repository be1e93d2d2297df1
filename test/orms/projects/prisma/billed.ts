import { association, defineFactory, many } from 'factory-jest';
import { prisma } from './src/db';

defineFactory('billed', {
  model: prisma.invoice,
  derive: true,
  traits: { long: { lines: many('line', 2) }, ofAdmin: { user: association('user', 'ADMIN') } },
});
