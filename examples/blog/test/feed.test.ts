import { feed } from '../src/services/feed';

describe('the feed', () => {
  const author = givenOnce('user');
  useDefault(author);
  const posts = given(() => createList('post', 3, 'published'));

  test('lists what is published', async () => {
    await create('post', { title: 'A draft' });
    expect(await feed()).toMatchRecords(posts());
  });

  test('brings the authors along in one query', async () => {
    await expect(feed).toMakeQueries(1);
    expect((await feed())[0].author).toBeSameRecord(author());
  });
});
