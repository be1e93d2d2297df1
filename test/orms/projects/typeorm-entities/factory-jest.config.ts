import type { DataSource } from 'typeorm';

export default {
  models: 'source.ts',
  factories: 'factories.ts',
  seed: (source: DataSource) => source.getRepository('Label').insert({ text: 'seeded' }),
};
