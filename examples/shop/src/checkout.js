import { sequelize } from './database.js';
import { Line, Order, Product } from './models.js';

/** Takes every line from stock, or none, and returns the total in cents. */
export function checkout(orderId) {
  return sequelize.transaction(async (transaction) => {
    const order = await Order.findByPk(orderId, { transaction, lock: true });
    if (order.status !== 'cart') throw new Error(`Order ${orderId} is already placed`);

    const lines = await Line.findAll({
      where: { orderId },
      include: Product,
      order: ['id'],
      transaction,
    });
    for (const { product, quantity } of lines) {
      await product.decrement('stock', { by: quantity, transaction });
    }
    await order.update({ status: 'placed', placedAt: new Date() }, { transaction });
    return lines.reduce((total, line) => total + line.quantity * line.product.priceCents, 0);
  });
}
