const { PrismaClient } = require('./generated');

const { DATABASE_URL, DIALECT } = process.env;

function adapter() {
  if (DIALECT === 'postgres') {
    return new (require('@prisma/adapter-pg').PrismaPg)({ connectionString: DATABASE_URL });
  }
  if (DIALECT === 'sqlite') {
    const { PrismaBetterSqlite3 } = require('@prisma/adapter-better-sqlite3');
    return new PrismaBetterSqlite3({ url: `file:./${DATABASE_URL}` });
  }
  const { PrismaMariaDb } = require('@prisma/adapter-mariadb');
  const { hostname: host, port, username: user, password, pathname } = new URL(DATABASE_URL);
  const settings = { host, port: Number(port), user, password, database: pathname.slice(1) };
  return new PrismaMariaDb(DIALECT === 'mariadb' ? DATABASE_URL : settings);
}

exports.prisma = new PrismaClient({ adapter: adapter() });
