const { Item, Order, Product, Review, sequelize } = require('./models');

exports.total = ({ items }) =>
  items.reduce((cents, { quantity, product }) => cents + quantity * product.cents, 0);

exports.pay = (order) =>
  sequelize.transaction(async (transaction) => {
    if (order.status !== 'open') throw new Error('already paid');
    for (const item of await Item.findAll({ where: { orderId: order.id }, transaction })) {
      await Product.decrement(
        { stock: item.quantity },
        { where: { id: item.productId }, transaction },
      );
    }
    await order.update({ status: 'paid' }, { transaction });
  });

exports.page = (number) => Product.findAll({ order: ['id'], limit: 10, offset: number * 10 });

exports.rating = ({ id }) => Review.aggregate('stars', 'avg', { where: { productId: id } });

exports.history = ({ id }) => Order.findAll({ where: { customerId: id }, include: 'items' });
