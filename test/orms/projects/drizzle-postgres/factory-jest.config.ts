export default { models: 'db.ts', factories: 'factories.ts' };
