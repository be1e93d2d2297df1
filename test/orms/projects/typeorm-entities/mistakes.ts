import { MoreThan } from 'typeorm';
import { expect } from 'vitest';
import { Customer, Money, Order, Tier } from './shop.entity';
import { source } from './source';

const order: Order = await create('order', 'labelled', { customer: { tier: Tier.Gold } });
await create(Customer, 'gold', { address: { place: { city: 'Delft' } }, password: 'secret' });
await create('line', { order, price: new Money(1) });
await create('photo', { width: 1 });
await expect(source.getRepository(Order)).toHaveRow({ total: MoreThan(1) });
// error: 'ordr'
await create('ordr');
// error: "labeled"
await create('order', 'labeled');
// error: 'totl'
await create(Order, { totl: 1 });
// error: 'string' is not assignable
await create('order', { total: 'many' });
// error: 'number' is not assignable
await create('customer', { address: { place: { city: 1 } } });
// error: 'width'
await create('video', { width: 1 });
