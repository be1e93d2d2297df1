export default { models: 'src/database.ts' };
