import {
  association,
  attributesFor,
  build,
  buildPair,
  buildStubbed,
  create,
  createList,
  defineFactory,
  onFactoryRun,
  paramsFor,
} from 'factory-jest';
import { blog, errorOf, useModels } from './database.mjs';

useModels(blog);

test('onFactoryRun reports nested starts and ends, until unsubscribed', async () => {
  defineFactory('user', {
    traits: { slow: { afterCreate: () => new Promise((go) => setTimeout(go, 20)) } },
  });
  defineFactory('post', { attributes: { title: 'T', author: association('user', 'slow') } });
  const events = [];
  const stop = onFactoryRun((event) => events.push(event));
  const { author } = await create('post', { body: 'B' });
  buildPair('post', { author });
  await errorOf(() => create('post', { author, title: null }));
  stop();
  build('post');
  expect(events.map(({ phase, factory }) => `${phase} ${factory}`).join()).toBe(
    `start post,start user,end user,end post${',start post,end post'.repeat(3)}`,
  );
  expect(events[0]).toMatchObject({
    strategy: 'create',
    overrides: { body: 'B' },
    parent: undefined,
  });
  expect(events[1]).toMatchObject({
    traits: ['slow'],
    parent: { id: events[0].id, factory: 'post' },
  });
  expect(events[3].duration).toBeGreaterThan(15);
  expect(events.at(-1).error.name).toBe('SequelizeValidationError');
});

test('every strategy reports, and a call from a hook has its parent', async () => {
  defineFactory('user', { afterCreate: (author) => create('post', { author, title: 'T' }) });
  const ends = [];
  onTestFinished(onFactoryRun((event) => event.phase === 'end' && ends.push(event)));
  const results = [];
  for (const helper of [attributesFor, build, buildStubbed, paramsFor, create]) {
    results.push(await helper('user'));
  }
  expect(ends.map(({ strategy, factory, parent }) => [strategy, factory, parent?.factory])).toEqual(
    [
      ['attributesFor', 'user', undefined],
      ['build', 'user', undefined],
      ['buildStubbed', 'user', undefined],
      ['paramsFor', 'user', undefined],
      ['create', 'post', 'user'],
      ['create', 'user', undefined],
    ],
  );
  expect(ends.filter(({ parent }) => !parent).map(({ result }) => result)).toEqual(results);
});

test('each record of a long list is saved when its end is reported', async () => {
  const ids = [];
  onTestFinished(onFactoryRun(({ phase, result }) => phase === 'end' && ids.push(result.id)));
  await createList('user', 12);
  expect(ids).toEqual(Array.from({ length: 12 }, (_, index) => index + 1));
});

test('a listener must be a function', () => {
  expect(() => onFactoryRun('log')).toThrow('takes a function, not "log"');
});
