import { Sequelize } from 'sequelize';

export const sequelize = new Sequelize(process.env.DATABASE_URL || 'sqlite:shop.sqlite', {
  define: { underscored: true, timestamps: false },
  logging: false,
});

await sequelize.authenticate();
