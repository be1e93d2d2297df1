// The one line: `require: 'factory-jest/mocha'`. Mocha loads it before any test file.
import { REQUEST_VARIABLE } from '../../src/project/prepare/messages';

// The preparing process loads the same list of modules, and has its own start.
if (!process.env[REQUEST_VARIABLE]) (require('./attach') as typeof import('./attach')).attach();
