import { DataTypes, Model } from 'sequelize';
import type {
  BelongsToManyAddAssociationMixin,
  CreationOptional,
  ForeignKey,
  InferAttributes,
  InferCreationAttributes,
  NonAttribute,
} from 'sequelize';
import { sequelize } from '../database';
import type { Comment } from './comment';
import type { Tag } from './tag';
import type { User } from './user';

export class Post extends Model<InferAttributes<Post>, InferCreationAttributes<Post>> {
  declare id: CreationOptional<number>;
  declare title: string;
  declare publishedAt: Date | null;
  declare authorId: ForeignKey<number>;
  declare author?: NonAttribute<User>;
  declare comments?: NonAttribute<Comment[]>;
  declare tags?: NonAttribute<Tag[]>;
  declare addTag: BelongsToManyAddAssociationMixin<Tag, number>;
}

Post.init(
  {
    id: { type: DataTypes.INTEGER, primaryKey: true, autoIncrement: true },
    title: { type: DataTypes.STRING, allowNull: false, validate: { notEmpty: true } },
    publishedAt: DataTypes.DATE,
  },
  { sequelize },
);
