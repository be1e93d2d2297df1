import { literal, Op } from 'sequelize';
import { Account, Comment, Post, Rate, sequelize, User } from '../models.js';
import { fails, refuses } from './failure.js';
import './constant-queries.js';

describe('toHaveRow', () => {
  const author = given('user');

  test("takes Sequelize's where", async () => {
    await create('post', { title: "It's", author });
    await expect(Post).toHaveRow({});
    await expect(Post).toHaveRow({ title: "It's", publishedAt: null });
    await expect(Post).toHaveRow({ title: { [Op.like]: 'It%' }, slug: ['a-title', 'b'] });
    await expect(Post).toHaveRow({ [Op.or]: { title: 'No', author } });
    await expect(Post).toHaveRow(literal('1 = 1'));
    await expect(Post).not.toHaveRow({ [Op.or]: [{ title: 'No', author }, literal('1 = 2')] });
    await expect(Post).not.toHaveRow({ [Op.not]: { title: "It's", author } });
    await expect(Post).not.toHaveRow({ [Op.or]: [] });
    await expect(User).toHaveRow({ email: 'user.1@example.com' });
    await expect(User).toHaveRow({ email_address: 'user.1@example.com' });
    await create('user', { settings: { theme: 'dark' } });
    await expect(User).toHaveRowCount(1, { 'settings.theme': 'dark' });
  });

  test('takes a record, a handle, a list or null at an association', async () => {
    const other = await create('user');
    const post = await create('post', { author });
    await expect(Post).toHaveRow({ author: author(), editor: null });
    await expect(Post).toHaveRow({ author: [other, author] });
    await expect(Post).not.toHaveRow({ author: other });
    await expect(Post).not.toHaveRow({ author, authorId: other.id });
    await expect(User).toHaveRow({ id: author().id, posts: post });
    await expect(User).not.toHaveRow({ id: other.id, posts: post });
    await expect(User).toHaveRow({ id: other.id, posts: null });
    await expect(User).toHaveRowCount(1, { posts: null });
  });

  test('ignores the default scope, keeps a named one, and leaves out soft-deleted rows', async () => {
    const hidden = await create('post', { title: 'Hidden', hidden: true });
    const shown = await create('post', { title: 'Shown' });
    await expect(Post).toHaveRow({ title: 'Hidden' });
    await expect(Post.scope('hidden')).toHaveRow({ title: 'Hidden' });
    await expect(Post.scope('hidden')).not.toHaveRow({ hidden: false });
    await fails(
      () => expect(Post.scope('hidden')).toHaveRow({ title: 'Shown' }),
      "Expected Post to have a row where { title: 'Shown' }.",
      `Post { id: ${shown.id}, title: 'Shown' } is outside the scope.`,
    );
    await hidden.destroy();
    await fails(
      () => expect(Post).toHaveRow({ title: 'Hidden' }),
      "Expected Post to have a row where { title: 'Hidden' }.",
      `Post { id: ${hidden.id}, title: 'Hidden' } is soft-deleted.`,
    );
    await expect(Post.scope({ paranoid: false })).toHaveRow({ title: 'Hidden' });
  });

  test('fails with the nearest rows', async () => {
    await fails(
      () => expect(Comment).toHaveRow({ body: 'A' }),
      "Expected Comment to have a row where { body: 'A' }.",
      'It has no rows.',
    );
    for (const title of ['First', 'Another', 'Unlike']) {
      await create('post', { title, slug: title, author });
    }
    await createList('post', 4, { title: 'By somebody else' });
    await fails(
      () => expect(Post).toHaveRow({ title: 'Frist', author }),
      "Expected Post to have a row where { title: 'Frist', author: User { id: 1 } }.",
      'The nearest:',
      "Post { id: 1, title: 'First', authorId: 1 } differs in title",
      /authorId: 1 } differs in title$/,
      /authorId: 1 } differs in title$/,
    );
    await fails(
      () => expect(Post).toHaveRow({ title: 'No', slug: 'First', id: { [Op.gt]: 99 } }),
      "Expected Post to have a row where { title: 'No', slug: 'First', id: { [Op.gt]: 99 } }.",
      'The nearest:',
      "Post { id: 1, title: 'First', slug: 'First' } differs in title and id",
    );
    await fails(
      () => expect(Post).not.toHaveRow({ slug: 'First' }),
      "Expected Post not to have a row where { slug: 'First' }.",
      "Post { id: 1, slug: 'First' }",
    );
  });

  test('refuses mistakes', async () => {
    const refusesWhere = (where, message, model = Post) =>
      refuses(model, 'toHaveRow', [where], message);
    await refuses('pots', 'toHaveRow', [{}], 'Did you mean "post"?');
    await refusesWhere({ title: { [Op.like]: 'A%' } }, 'compares for equality', 'post');
    await refusesWhere({ [Op.or]: [{ id: 1 }] }, 'compares for equality', 'post');
    await refusesWhere(literal('1 = 1'), 'compares for equality', 'post');
    await refuses(author(), 'toHaveRow', [{}], 'a model or a scope');
    await refusesWhere(undefined, 'needs a where');
    await refusesWhere(author(), 'needs a where');
    await refusesWhere({ titel: 'A' }, 'Post has no attribute "titel". Did you mean "title"?');
    await refusesWhere({ [Op.or]: [{ id: 1 }, { titel: 'A' }] }, 'no attribute "titel"');
    await refusesWhere({ shout: 'A' }, 'is virtual', User);
    await refusesWhere({ title: undefined }, 'a value or an operator for "title"');
    await refusesWhere({ title: expect.any(String) }, 'a value or an operator for "title"');
    await refusesWhere({ authorId: { [Op.in]: [author()] } }, 'for "authorId"');
    await refusesWhere({ author: 1 }, 'a record of User for "author"');
    await refusesWhere({ author: await create('account') }, 'a record of User for "author"');
    await refusesWhere({ author: build('user') }, 'is not saved');
  });
});

describe('toHaveRowCount', () => {
  test('counts all rows, or those that match', async () => {
    await expect(Post).toHaveRowCount(0);
    const [first] = await createList('post', 3);
    await first.destroy();
    await expect(Post).toHaveRowCount(2);
    await expect(Post).not.toHaveRowCount(3);
    await expect(Post).toHaveRowCount(0, { author: first.author });
    await createPair('rate');
    await expect(Rate).toHaveRowCount(2, { currency: 'EUR' });
  });

  test('counts a row once, however many children its scope includes', async () => {
    const author = await create('user');
    for (const slug of ['a', 'b']) await create('post', { author, slug });
    const writers = User.scope({ include: [{ association: 'posts', required: true }] });
    await expect(writers).toHaveRowCount(1);
    await expect(writers).toHaveRowCount(1, { id: author.id, '$posts.slug$': 'a' });
    await fails(
      () => expect(writers).toHaveRowCount(2),
      'Expected User to have 2 rows.',
      'It has 1:',
      "User { id: 1, name: 'User 1' }",
    );
  });

  test('fails with the rows', async () => {
    await createList('account', 5);
    await fails(
      () => expect(Account).toHaveRowCount(1),
      'Expected Account to have 1 row.',
      'It has 5:',
      ...[1, 2, 3].map((id) => `Account { id: ${id}, name: 'Team ${id}' }`),
      '… and 2 more',
    );
    await fails(() => expect(Post).not.toHaveRowCount(0), 'Expected Post not to have 0 rows.');
    await fails(
      () => expect(Post).toHaveRowCount(1),
      'Expected Post to have 1 row.',
      'It has no rows.',
    );
  });

  test('refuses mistakes', async () => {
    await refuses([], 'toHaveRowCount', [0], 'a model or a scope');
    await refuses(Post, 'toHaveRowCount', [{ id: 1 }], 'a whole number from 0');
    await refuses(Post, 'toHaveRowCount', [-1], 'a whole number from 0');
    await refuses(Post, 'toHaveRowCount', [0, { titel: 'A' }], 'no attribute "titel"');
  });
});

describe('toBeSoftDeleted', () => {
  const claim = "Expected Post { id: 1, title: 'A title' } to be soft-deleted.";

  test('reads the row, not the instance', async () => {
    const post = await create('post', { hidden: true });
    await expect(post).not.toBeSoftDeleted();
    await fails(() => expect(post).toBeSoftDeleted(), claim, 'Its row is not deleted.');
    await Post.unscoped().destroy({ where: {} });
    await expect(post).toBeSoftDeleted();
    await fails(
      () => expect(post).not.toBeSoftDeleted(),
      claim.replace('to be', 'not to be'),
      'Its row is soft-deleted.',
    );
    await sequelize.getQueryInterface().bulkDelete('Posts', {});
    await fails(() => expect(post).toBeSoftDeleted(), claim, 'Its row is not in the database.');
    await expect(build('post')).not.toBeSoftDeleted();
  });

  test('refuses mistakes', async () => {
    await refuses(Post, 'toBeSoftDeleted', [], 'needs a record');
    await refuses(build('user'), 'toBeSoftDeleted', [], 'a paranoid model, and User is not one');
  });
});
