import { Op } from 'sequelize';
import { Account, Post, sequelize, User } from '../models.js';

export const eager = () => Post.findAll({ include: 'author' });

export async function inALoop() {
  await User.findByPk(1);
  for (const post of await Post.findAll()) {
    await User.findByPk(post.authorId); // loop
  }
}

const authorOf = (post) => post.getAuthor(); // mapped
export const sideBySide = () => Post.findAll().then((posts) => Promise.all(posts.map(authorOf)));

export async function withOddValues() {
  const texts = ["it's", 'c:\\', '"', '$1 ?', '-- no'];
  for (const [index] of (await Post.findAll()).entries()) {
    const id = { [Op.notIn]: Array.from({ length: index + 1 }, (_, n) => -n) };
    await Account.count({ where: { name: texts[index], id } });
  }
}

export const inATransaction = () =>
  sequelize.transaction(async (transaction) => {
    await Post.update({ title: 'New' }, { where: {}, transaction });
  });
