import { dialects } from '../support/dialects.mjs';
import { filesOf, runSuite } from './suite.mjs';

test.each(dialects)('Sequelize passes the shared suite on $name', (server) =>
  runSuite(server, { files: filesOf('sequelize') }),
);
