import { association, defineFactory, many, sequence, table } from 'factory-jest';

export const customer = defineFactory('customer', {
  transient: { ordersCount: 2 },
  attributes: { name: sequence((n) => `Customer ${n}`), nick_name: ({ name }) => name.slice(0, 3) },
  traits: {
    regular: { orders: many('order', ({ ordersCount }) => ordersCount) },
  },
});

export const bulkItem = defineFactory('bulkItem', {
  model: table('order_items'),
  attributes: { quantity: 100, price: 1, order: association('order') },
  traits: { free: { price: 0 } },
  afterCreate: (item) => item.order.customer.name.trim(),
});

export const courier = defineFactory(table('couriers'), {
  attributes: { name: 'Quick' },
  traits: { slow: { name: 'Slow' } },
});

export const tags = table('tags');
