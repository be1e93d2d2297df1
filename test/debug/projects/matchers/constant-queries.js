import express from 'express';
import request from 'supertest';
import { Post } from '../models.js';
import { fails, refuses } from './failure.js';
import { eager, inALoop, inATransaction, sideBySide, withOddValues } from './feed.js';

const posts = (count) => createList('post', count);
const claim = 'Expected the function to make a constant number of queries.';
const app = express()
  .get('/eager', async (_request, response) => response.json(await eager()))
  .get('/lazy', (_request, response) => sideBySide().then((users) => response.json(users)));

const failsOnAuthors = (action) =>
  fails(
    () => expect(action).toMakeConstantQueries(posts),
    claim,
    'It made 3 queries after populate(2), and 6 after populate(5).',
    '2, then 5 times, from test/feed.js:13:',
    /^SELECT … FROM .Users. AS .User. WHERE .User.\..id. = \?;$/,
  );

describe.each([false, true])('toMakeConstantQueries, with real transactions %s', (real) => {
  if (real) useRealTransactions();

  test("runs each size in a rollback of its own, on top of the test's rows", async () => {
    await create('post');
    const seen = [];
    await expect(async () => seen.push((await eager()).length)).toMakeConstantQueries(posts);
    expect(seen).toEqual([3, 6]);
    await expect(inATransaction).toMakeConstantQueries(posts);
    await expect(inALoop).not.toMakeConstantQueries(posts);
    await expect(Post).toHaveRowCount(1);
    await expect(Post).toHaveRow({ title: 'A title' });
  });

  test('names the statement that grew, and the line that sent it', async () => {
    await failsOnAuthors(sideBySide);
    await fails(
      () => expect(inALoop).toMakeConstantQueries(posts),
      claim,
      'It made 4 queries after populate(2), and 7 after populate(5).',
      '3, then 6 times, from test/feed.js:9:',
      /^SELECT … FROM .Users./,
    );
  });

  test('works on a request, also to a server that is listening already', async () => {
    await expect(() => request(app).get('/eager').expect(200)).toMakeConstantQueries(posts);
    await failsOnAuthors(() => request(app).get('/lazy').expect(200));
    const server = await new Promise((done) => {
      const started = app.listen(0, '127.0.0.1', () => done(started));
    });
    const url = `http://127.0.0.1:${server.address().port}/lazy`;
    await failsOnAuthors(async () => (await fetch(url)).json()).finally(() => {
      server.closeAllConnections();
      server.close();
    });
  });
});

describe('toMakeConstantQueries', () => {
  test('groups statements that differ only in their values', async () => {
    await fails(
      () => expect(withOddValues).toMakeConstantQueries(posts),
      claim,
      /^It made 3/,
      /^2, then 5 times/,
      /name. = \? AND .Account.\..id. NOT IN \(\?\);$/,
    );
  });

  test('fails under not, and for a count that falls', async () => {
    await fails(
      () => expect(eager).not.toMakeConstantQueries(posts),
      claim.replace('to make', 'not to make'),
      'It made 1 query after populate(2), and 1 after populate(5).',
    );
    let cached;
    await fails(
      () => expect(() => (cached ??= Post.count())).toMakeConstantQueries(posts),
      claim,
      'It made 1 query after populate(2), and 0 after populate(5).',
      '1, then 0 times:',
      /^SELECT count/,
      'If it fills a cache, call it once beforehand.',
    );
  });

  test('lets errors through, and refuses mistakes', async () => {
    const broken = () => Promise.reject(new Error('broken'));
    const attempt = async () => expect(broken).not.toMakeConstantQueries(posts);
    await expect(attempt()).rejects.toThrow('broken');
    await expect(Post).toHaveRowCount(0);
    await refuses(Post, 'toMakeConstantQueries', [posts], 'a function to run');
    await refuses(eager, 'toMakeConstantQueries', [], 'a function that makes so many rows');
  });
});
