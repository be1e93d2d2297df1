// Mocha's global setup runs after the template is built, and reaches a copy of it. A migration
// would meet the tables of sync() there and pass over them, and no worker of `--parallel` sees that copy.
import { parseSql } from '../../src/database/sql/parse';
import { onStatement } from '../../src/database/statements';
import { copies } from '../../src/database/template/copies';
import { changesSinceTemplate, unseenGlobalSetup } from '../../src/database/template/global-setup';
import { loadAhead } from '../../src/project/autoload';
import type { Plan } from '../../src/project/session';

/** Runs the global setup. With no `schema`, it rejects where tests would not get what that made. */
export async function checkGlobalSetup<Context>(
  setUp: () => Promise<Context>,
  plan: Plan,
  isParallel: boolean,
): Promise<Context> {
  if (plan.hasSchemaSetting || plan.database === 'configured') return setUp();
  // A copy of the configured database is what the global setup had before, and the tests have it too.
  const { templates } = plan.templates;
  if (!isParallel && templates.every(({ sourceStamp }) => sourceStamp)) return setUp();
  let [writes, drops, creates] = [false, false, false];
  const stopListening = onStatement(({ sql, dialect }) => {
    const { kind, masked } = parseSql(sql, dialect.syntax);
    writes ||= kind === 'write';
    drops ||= /\bdrop\s+(table|schema)\b/.test(masked);
    creates ||= /\bcreate\s+table\b/.test(masked);
  });
  // This also takes the place of a migration's complaint that its table exists already.
  return setUp().finally(async () => {
    stopListening();
    const used = copies.filter((copy) => copy.isMade);
    // What it dropped and made again is its own.
    if (used.length === 0 || (drops && !isParallel)) return;
    // Where only a child process has used a copy, the models give us a connection to it.
    await loadAhead();
    const { reshaped, filled } = await changesSinceTemplate(used);
    if (isParallel && (writes || reshaped.length + filled.length > 0)) {
      const what = "The global setup writes to a database that Mocha's workers do not share";
      throw unseenGlobalSetup(what, [...reshaped, ...filled]);
    }
    if (creates || reshaped.length > 0) {
      const what = "The global setup migrates, but the models' tables are there already";
      throw unseenGlobalSetup(what, reshaped);
    }
  });
}
