import { DataTypes } from 'sequelize';
import { sequelize } from './database.js';

const { DATE, INTEGER, STRING } = DataTypes;

export const Customer = sequelize.define('customer', {
  email: { type: STRING, allowNull: false, unique: true, validate: { isEmail: true } },
});

export const Product = sequelize.define('product', {
  name: { type: STRING, allowNull: false },
  priceCents: { type: INTEGER, allowNull: false },
  stock: { type: INTEGER, allowNull: false },
});

export const Order = sequelize.define('order', {
  status: {
    type: STRING,
    allowNull: false,
    defaultValue: 'cart',
    validate: { isIn: [['cart', 'placed']] },
  },
  placedAt: DATE,
});

export const Line = sequelize.define('line', {
  quantity: { type: INTEGER, allowNull: false, validate: { min: 1 } },
});

Order.belongsTo(Customer, { foreignKey: { allowNull: false } });
Order.hasMany(Line, { foreignKey: { allowNull: false } });
Line.belongsTo(Order, { foreignKey: { allowNull: false } });
Line.belongsTo(Product, { foreignKey: { allowNull: false } });
