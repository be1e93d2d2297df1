// The glue outside the sandbox names an ORM by its title, since it has listings of its own.
import { watched } from '../../../src/orm/orms';
import { prepareToEnd } from '../../../src/project/connections';
import { guardLibrary } from '../../../src/project/guard';
import { findBridge, openSession } from './session';
import { startTestFile } from './start';

export function ormLoaded(title: string, library: unknown): void {
  openSession();
  guardLibrary(
    watched.find((listing) => listing.title === title)!,
    library,
  );
  findBridge().sawOrm = true;
  startTestFile();
  prepareToEnd();
}
