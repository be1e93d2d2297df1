const { scryptSync } = require('node:crypto');
const { DataTypes, Sequelize } = require('sequelize');

const sequelize = new Sequelize({ dialect: 'sqlite', storage: 'shop.sqlite', logging: false });
const text = () => ({ type: DataTypes.STRING, allowNull: false });
const whole = () => ({ type: DataTypes.INTEGER, allowNull: false });

const Address = sequelize.define('Address', { street: text(), country: text() });
const Customer = sequelize.define('Customer', {
  name: text(),
  email: { ...text(), unique: true },
  password: { ...text(), defaultValue: 'change me' },
});
Customer.beforeCreate((customer) => {
  customer.password = scryptSync(customer.password, customer.email, 32, { N: 4096 }).toString(
    'hex',
  );
});
const Supplier = sequelize.define('Supplier', { name: text() });
const Product = sequelize.define('Product', { name: text(), cents: whole(), stock: whole() });
const Order = sequelize.define('Order', { status: DataTypes.ENUM('open', 'paid', 'shipped') });
const Item = sequelize.define('Item', { quantity: whole() });
const Review = sequelize.define('Review', { stars: whole() });

for (const [child, parent] of [
  [Customer, Address],
  [Supplier, Address],
  [Product, Supplier],
  [Order, Customer],
  [Item, Order],
  [Item, Product],
  [Review, Product],
  [Review, Customer],
]) {
  const as = parent.name.toLowerCase();
  child.belongsTo(parent, { as, foreignKey: { name: `${as}Id`, allowNull: false } });
}
Order.hasMany(Item, { as: 'items', foreignKey: 'orderId' });

module.exports = { sequelize, Address, Customer, Supplier, Product, Order, Item, Review };
