export default {
  beside: "TypeORM's `save`",
  atMost: 1.2,
  files: {
    'factory-jest.config.js': `module.exports = { models: 'source.js' };`,
    // With a subscriber, as without one `create` needs no transaction, and takes less than `save`.
    'source.js': `const { DataSource, EntitySchema, EventSubscriber } = require('typeorm');
      class Subscriber { beforeInsert() {} }
      EventSubscriber()(Subscriber);
      const columns = {
        id: { type: 'int', primary: true, generated: true },
        name: { type: 'text' },
        email: { type: 'text', unique: true },
        admin: { type: 'boolean', default: false },
      };
      module.exports = new DataSource({
        type: 'postgres',
        url: process.env.DATABASE_URL,
        entities: [new EntitySchema({ name: 'User', columns })],
        subscribers: [Subscriber],
      });`,
    'own.js': `const source = require('./source.js');
      before(() => source.initialize());
      module.exports = (values) => source.getRepository('User').save(values);`,
  },
};
