import { attributesFor, build } from 'factory-jest';
import { prisma } from './src/db';

export const domain: string = build('line').invoice.user.domain;
export const number: bigint = build(prisma.line).invoice.number;
export const total: string = build('billed', { total: '600', data: { a: 1 } }).total.toFixed();
export const label = prisma.label.create({ data: attributesFor('label') });
build('user', { password: 'secret' });
// error: usr
build('usr');
// error: 'emial' does not exist
build('user', { emial: 'a' });
// error: 'owner' does not exist
build('invoice', { owner: {} });
// error: OWNER
build('user', 'OWNER');
// error: not assignable
build('user', { role: 'admin' });
// error: not assignable
build('line', { invoice: { year: '2020' } });
// error: 'password' does not exist
void build('user').password;
// error: possibly 'undefined'
void build('billed').lines.length;
