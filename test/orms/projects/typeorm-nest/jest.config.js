module.exports = { transform: { '\\.ts$': ['ts-jest', { isolatedModules: true }] } };
