import { invoices } from './schema';

export const cents: number = build(invoices).total.cents;
export const name: string = build('invoice', { customer: { fullName: 'Ada' } }).customer.fullName;
// error: custmer
build('custmer');
// error: 'fulName' does not exist
build('customer', { fulName: 'Ada' });
// error: platinum
build('customer', 'platinum');
// error: not assignable
build('customer', { settings: { theme: 'light' } });
// error: not assignable
build(invoices, { total: 5 });
