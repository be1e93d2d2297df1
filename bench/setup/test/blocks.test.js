const fs = require('node:fs');
const { Comment } = require('../models');

const ROUNDS = 7;
const times = { given: [], givenOnce: [] };
// One user, 7 posts and 42 comments.
const graph = { posts: Array(7).fill({ comments: Array(6).fill({}) }) };

for (let round = 0; round < ROUNDS; round++) {
  describe.each(Object.entries({ given, givenOnce }))('%s', (name, declare) => {
    let start;
    beforeAll(() => void (start = performance.now()));
    afterAll(() => void times[name].push(performance.now() - start));

    describe('the block', () => {
      const user = declare('user', graph);

      test.each(Array(20).fill([]))('reads, changes and counts', async () => {
        const post = user().posts[6];
        expect(post.title).toBe('A title');
        await post.update({ title: 'Changed' });
        expect(await Comment.count()).toBe(42);
      });
    });
  });
}

afterAll(() => fs.writeFileSync(process.env.TIMES, JSON.stringify(times)));
