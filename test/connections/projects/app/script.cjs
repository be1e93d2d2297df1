// Prints the notes that it finds in one database, and adds one. It serves a parent that asks again.
const { parentPort } = require('node:worker_threads');

const [at, how] = process.argv.slice(-2);

function open() {
  if (how !== 'sequelize') return require('./connect.cjs').connect(require('./databases.json')[at]);
  const { sequelize } = require('./models.cjs')[at];
  const query = (sql) => sequelize.query(sql, sql.startsWith('SELECT') ? { type: 'SELECT' } : {});
  return { query, end: () => sequelize.close() };
}

const { query, end } = open();
async function work() {
  const rows = await query('SELECT text FROM notes ORDER BY id');
  await query("INSERT INTO notes (text) VALUES ('child')");
  return `saw ${rows.map(({ text }) => text)}`;
}

if (how === 'serve')
  process.on('message', () =>
    work()
      .then(String, String)
      .then((text) => process.send(text)),
  );
else
  work()
    .finally(end)
    .then((text) => (parentPort ? parentPort.postMessage(text) : console.log(text)));
