module.exports = require('./dist/environment/jest/preset.js');
