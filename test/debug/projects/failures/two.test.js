import { sequelize } from '../models.js';

test('in another worker', async () => {
  build('money', { password: 'hunter2' });
  await sequelize.query("SELECT 'hunter2' AS password");
  await sequelize.query("SELECT\n 'plain' AS word");
});
