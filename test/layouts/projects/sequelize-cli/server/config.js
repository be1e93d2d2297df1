module.exports = {
  test: { dialect: 'sqlite', storage: process.env.DATABASE_FILE.trim(), logging: false },
};
