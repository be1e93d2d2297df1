import { Comment } from './comment';
import { Post } from './post';
import { Tag } from './tag';
import { User } from './user';

const required = (name: string) => ({ foreignKey: { name, allowNull: false } });

User.hasMany(Post, { as: 'posts', ...required('authorId'), onDelete: 'RESTRICT' });
Post.belongsTo(User, { as: 'author', ...required('authorId'), onDelete: 'RESTRICT' });
Post.hasMany(Comment, { as: 'comments', ...required('postId'), onDelete: 'CASCADE' });
Comment.belongsTo(Post, { as: 'post', ...required('postId'), onDelete: 'CASCADE' });
Comment.belongsTo(User, { as: 'author', ...required('authorId') });
Post.belongsToMany(Tag, { as: 'tags', through: 'PostTags' });
Tag.belongsToMany(Post, { as: 'posts', through: 'PostTags' });

export { Comment, Post, Tag, User };
