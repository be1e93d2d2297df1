import { app } from './app';
import { sequelize } from './database';

const port = Number(process.env.PORT ?? 3000);

void sequelize.sync().then(() => app.listen(port, '127.0.0.1'));
