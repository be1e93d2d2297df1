import { afterAll, expect, test } from 'vitest';
import { Ports } from '../../environment/playwright/ports';

const ports = new Ports([3000, null, 80], ['app.test']);
const [own, , web] = ports.own;
afterAll(() => ports.release());

test.each([
  ['http://localhost:3000/a?b=3000', `http://localhost:${own}/a?b=3000`],
  ['ws://[::1]:3000,127.0.0.1:3000', `ws://[::1]:${own},127.0.0.1:${own}`],
  [
    'http://app.test/x http://a.localhost:3000',
    `http://app.test:${web}/x http://a.localhost:${own}`,
  ],
  ['http://example.com:3000'],
  ['http://localhost:30001'],
  ['postgres://localhost/app'],
])('the address %s', (given, moved = given) => expect(ports.inAddresses(given)).toBe(moved));

test.each([
  ['serve -p3000 -l 3000 --port=3000', `serve -p${own} -l ${own} --port=${own}`],
  ['PORT=${PORT:-3000} node app.js "3000"', `PORT=\${PORT:-${own}} node app.js "${own}"`],
  ['node --max-old-space-size=3000 app3000.js --timeout 3000 data/3000'],
])('the command %s', (given, moved = given) => expect(ports.inCommand(given)).toBe(moved));

test('a variable is moved unless it is a quantity', () => {
  const values = ['API', 'POLL_MS', 'CACHE_TTL'].map((name) => ports.inVariable(name, '3000'));
  expect(values).toEqual([`${own}`, '3000', '3000']);
});
