import { findBridge, openSession } from './session';
import { startTestFile } from './start';

/** The preset's first setup file. The project's own may already load Sequelize. */
async function early(): Promise<void> {
  await findBridge().ready();
  openSession();
  startTestFile();
}

export = early;
