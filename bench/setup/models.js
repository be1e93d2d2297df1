const { DataTypes, Sequelize } = require('sequelize');

const sequelize = new Sequelize(process.env.DATABASE_URL, { logging: false });
const text = () => ({ type: DataTypes.STRING, allowNull: false });

const User = sequelize.define('User', { name: text(), settings: DataTypes.JSON });
const Post = sequelize.define('Post', { title: text() });
const Comment = sequelize.define('Comment', { body: text() });
Post.belongsTo(User, { as: 'author', foreignKey: 'authorId' });
User.hasMany(Post, { as: 'posts', foreignKey: 'authorId' });
Comment.belongsTo(Post, { as: 'post', foreignKey: 'postId' });
Post.hasMany(Comment, { as: 'comments', foreignKey: 'postId' });

module.exports = { Comment, Post, User };
