import { db } from './database.js';

/** What each customer has yet to pay. */
export function balances() {
  return db
    .selectFrom('orderItems')
    .innerJoin('orders', 'orders.id', 'orderItems.orderId')
    .innerJoin('customers', 'customers.id', 'orders.customerId')
    .where('orders.status', '=', 'open')
    .groupBy('customers.id')
    .select(({ fn }) => ['customers.name', fn.sum('orderItems.cents').as('cents')])
    .execute();
}

export function pay(orderId) {
  return db.updateTable('orders').set({ status: 'paid' }).where('id', '=', orderId).execute();
}
