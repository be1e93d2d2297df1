export async function up(queryInterface, { INTEGER, STRING }) {
  const id = { type: INTEGER, primaryKey: true, autoIncrement: true };
  await queryInterface.createTable('customers', {
    id,
    email: { type: STRING, allowNull: false, unique: true },
  });
  await queryInterface.createTable('products', {
    id,
    name: { type: STRING, allowNull: false },
    price_cents: { type: INTEGER, allowNull: false },
    stock: { type: INTEGER, allowNull: false },
  });
  // The models know nothing of this rule, so sync() would leave it out.
  await queryInterface.addConstraint('products', {
    type: 'check',
    name: 'stock_not_negative',
    fields: ['stock'],
    where: queryInterface.sequelize.literal('stock >= 0'),
  });
}

export async function down(queryInterface) {
  await queryInterface.dropTable('products');
  await queryInterface.dropTable('customers');
}
