import { DataTypes, Model, Sequelize } from 'sequelize';

const sequelize = new Sequelize('sqlite:app.sqlite', { logging: false });

export class User extends Model {
  declare name: string;
}

User.init({ name: { type: DataTypes.STRING, allowNull: false } }, { sequelize });
