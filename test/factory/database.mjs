import { DataTypes, Sequelize } from 'sequelize';
import { afterAll, afterEach, beforeAll, beforeEach } from 'vitest';
import { clearDefinitions, configureFactories } from '../../src/factory';
import { watchSequelize } from '../../src/orm/sequelize/instances';
import { emptyDatabase } from '../support/database.mjs';

watchSequelize(Sequelize);

export const { STRING, INTEGER, BOOLEAN } = DataTypes;
export const required = (type) => ({ type, allowNull: false });

/**
 * Gives each test no definitions, a new Sequelize with the models that `define` makes, and empty
 * tables. The result has `sequelize`, the models, and `statements`, the SQL sent by the test.
 */
export function useModels(define = () => {}, server = { dialect: 'sqlite' }) {
  const db = {};
  let database;
  beforeAll(async () => (database = await emptyDatabase(server)));
  afterAll(() => database.drop());
  beforeEach(async () => {
    clearDefinitions();
    configureFactories({});
    const options = { logging: (sql) => db.statements?.push(sql) };
    db.sequelize = database.url?.includes('//')
      ? new Sequelize(database.url, options)
      : new Sequelize({ ...options, dialect: 'sqlite' });
    define(db.sequelize);
    Object.assign(db, db.sequelize.models);
    await db.sequelize.sync();
    db.statements = [];
  });
  afterEach(async () => {
    if (server.dialect !== 'sqlite') await db.sequelize.getQueryInterface().dropAllTables();
    await db.sequelize.close();
  });
  return db;
}

export function blog(sequelize) {
  const User = sequelize.define('User', {
    name: STRING,
    email: { type: STRING, unique: true },
    age: INTEGER,
    admin: { type: BOOLEAN, defaultValue: false },
    settings: DataTypes.JSON,
    bornAt: DataTypes.DATE,
  });
  const Post = sequelize.define('Post', { title: required(STRING), body: STRING });
  const Comment = sequelize.define('Comment', { text: STRING });
  Post.belongsTo(User, { as: 'author', foreignKey: 'authorId' });
  User.hasMany(Post, { as: 'posts', foreignKey: 'authorId' });
  Comment.belongsTo(Post, { as: 'post', foreignKey: 'postId' });
  Post.hasMany(Comment, { as: 'comments', foreignKey: 'postId' });
  Comment.belongsTo(User, { as: 'user', foreignKey: 'userId' });
  User.hasMany(Comment, { as: 'comments', foreignKey: 'userId' });
}

/** The error that `work` throws or rejects with. */
export async function errorOf(work) {
  try {
    await work();
  } catch (error) {
    return error;
  }
  throw new Error('Expected an error, and there was none.');
}
