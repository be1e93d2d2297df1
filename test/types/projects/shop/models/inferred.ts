import {
  DataTypes,
  Model,
  type CreationOptional,
  type ForeignKey,
  type InferAttributes,
  type InferCreationAttributes,
  type NonAttribute,
} from 'sequelize';
import { sequelize } from './connection';

const id = { type: DataTypes.INTEGER, primaryKey: true, autoIncrement: true };

export class User extends Model<InferAttributes<User>, InferCreationAttributes<User>> {
  declare id: CreationOptional<number>;
  declare name: string;
  declare email: string;
  declare role: CreationOptional<'member' | 'admin'>;
  declare bio: string | null;
  declare settings: CreationOptional<{ theme: 'dark' | 'light'; tags: string[] }>;
  declare posts?: NonAttribute<Post[]>;

  confirm(): Promise<this> {
    return this.save();
  }
}
User.init(
  {
    id,
    name: { type: DataTypes.STRING, allowNull: false },
    email: { type: DataTypes.STRING, allowNull: false },
    role: { type: DataTypes.ENUM('member', 'admin'), defaultValue: 'member' },
    bio: DataTypes.TEXT,
    settings: DataTypes.JSON,
  },
  { sequelize },
);

export class Post extends Model<InferAttributes<Post>, InferCreationAttributes<Post>> {
  declare id: CreationOptional<number>;
  declare title: string;
  declare state: CreationOptional<'draft' | 'published'>;
  declare authorId: ForeignKey<number>;
  declare author?: NonAttribute<User>;
}
Post.init(
  {
    id,
    title: { type: DataTypes.STRING, allowNull: false },
    state: DataTypes.ENUM('draft', 'published'),
  },
  { sequelize },
);

// Has no factory.
export class CargoShip extends Model<InferAttributes<CargoShip>> {
  declare name: string;
  declare length: number;
}
CargoShip.init({ name: DataTypes.STRING, length: DataTypes.INTEGER }, { sequelize });
