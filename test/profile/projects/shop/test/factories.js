const { association, defineFactory, many, sequence } = require('factory-jest');

defineFactory('address', { attributes: { street: '1 High Street', country: 'GB' } });
defineFactory('supplier', { attributes: { name: 'Acme', address: association() } });
defineFactory('customer', {
  attributes: { name: 'Ada', email: sequence((n) => `${n}@example.com`), address: association() },
});
defineFactory('product', {
  attributes: { name: 'Pen', cents: 250, stock: 10, supplier: association() },
});
defineFactory('order', {
  attributes: { status: 'open', customer: association() },
  traits: { withItems: { items: many('item', 3) } },
});
defineFactory('item', {
  attributes: { quantity: 1, order: association(), product: association() },
});
defineFactory('review', {
  attributes: { stars: 4, product: association(), customer: association() },
});
