export async function up(queryInterface, { DATE, INTEGER, STRING }) {
  const id = { type: INTEGER, primaryKey: true, autoIncrement: true };
  const keyOf = (model, onDelete) => ({
    type: INTEGER,
    allowNull: false,
    references: { model, key: 'id' },
    onDelete,
  });
  await queryInterface.createTable('orders', {
    id,
    customer_id: keyOf('customers', 'restrict'),
    status: { type: STRING, allowNull: false, defaultValue: 'cart' },
    placed_at: DATE,
  });
  await queryInterface.createTable('lines', {
    id,
    order_id: keyOf('orders', 'cascade'),
    product_id: keyOf('products', 'restrict'),
    quantity: { type: INTEGER, allowNull: false },
  });
}

export async function down(queryInterface) {
  await queryInterface.dropTable('lines');
  await queryInterface.dropTable('orders');
}
