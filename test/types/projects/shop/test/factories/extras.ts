import { defineDefaults, defineFixtures, defineStrategy, many, modifyFactory } from 'factory-jest';

defineDefaults({
  transient: { audited: false },
  afterCreate: (record, { audited }) => audited && record.id,
});

modifyFactory('team', {
  transient: { benchSize: 2 },
  traits: {
    withBench: { players: many('player', ({ benchSize }) => benchSize) },
    ready: { use: ['withBench', 'full'], afterBuild: (team) => team.name.trim() },
  },
});

export const json = defineStrategy('json', {
  result: (evaluation) => JSON.stringify(evaluation.attributes()),
});

export const published = defineStrategy('published', {
  association: 'create',
  async result(evaluation) {
    const record = await evaluation.save(await evaluation.build());
    await evaluation.fire('afterPublish', record);
    return record;
  },
});

export const stubbed = defineStrategy('stubbed', {
  result: (evaluation) => evaluation.run('buildStubbed'),
});

export const fixtures = defineFixtures({
  admin: () => create('user', 'boss'),
  welcome: async () => create('post', { author: await fixture('admin') }),
});
