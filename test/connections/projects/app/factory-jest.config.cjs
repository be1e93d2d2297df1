module.exports = {
  models: 'models.cjs',
  async seed() {
    const { url } = require('./databases.json').find(({ dialect }) => dialect === 'postgres') ?? {};
    if (!url) return;
    const Store = require('connect-pg-simple')(require('express-session'));
    const store = new Store({ conString: url, tableName: 'logins', createTableIfMissing: true });
    await new Promise((resolve) => store.get('', resolve));
    await store.close();
  },
};
