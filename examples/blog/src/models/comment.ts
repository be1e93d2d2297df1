import { DataTypes, Model } from 'sequelize';
import type {
  CreationOptional,
  ForeignKey,
  InferAttributes,
  InferCreationAttributes,
  NonAttribute,
} from 'sequelize';
import { sequelize } from '../database';
import type { Post } from './post';
import type { User } from './user';

export class Comment extends Model<InferAttributes<Comment>, InferCreationAttributes<Comment>> {
  declare id: CreationOptional<number>;
  declare body: string;
  declare postId: ForeignKey<number>;
  declare authorId: ForeignKey<number>;
  declare post?: NonAttribute<Post>;
  declare author?: NonAttribute<User>;
}

Comment.init(
  {
    id: { type: DataTypes.INTEGER, primaryKey: true, autoIncrement: true },
    body: { type: DataTypes.TEXT, allowNull: false },
  },
  { sequelize },
);
