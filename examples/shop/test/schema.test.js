import { expect, test } from 'vitest';

test('an email belongs to one customer', () => expect('customer').toRequireUnique('email'));

test('lines go with their order', () => expect('line').toHaveDeleteRule('order', 'cascade'));

test('an ordered product stays', () => expect('line').toHaveDeleteRule('product', 'restrict'));
