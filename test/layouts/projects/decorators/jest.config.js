module.exports = { preset: 'factory-jest', moduleNameMapper: { '^@/(.*)$': '<rootDir>/src/$1' } };
