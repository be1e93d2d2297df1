module.exports = { preset: 'factory-jest', setupFiles: ['dotenv/config'] };
