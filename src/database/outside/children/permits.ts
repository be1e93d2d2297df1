// What a test file allows its children, and what it does when they have made use of that.
import { currentScope } from '../../../scope/stack';
import { canGoReal, couldGoRealNow, goReal, goRealNow } from '../../connection/isolation';
import { IsolationError, messageOf } from '../../errors';
import { folderOf } from '../../template/names';
import { databaseSettings } from '../../template/settings';
import { templateFor } from '../../template/target';
import { openScope } from '../../work/leftovers';
import { fileHasEnded } from '../after-end';
import { tooLate, type CopyDestination } from '../copy-destination';
import type { Permit } from './mailbox';

type Terms = Omit<Permit, 'id'>;

const REASON = 'a child process or worker thread';
const SYNCHRONOUS = 'A synchronous child process';
const ONLY_ROLLED_BACK =
  "A child process or worker thread wrote to the database, which `isolation: 'rollback'` cannot " +
  'undo. Call useRealTransactions() at the top of this file or describe.';
const NOT_MADE =
  "A synchronous child process used the database before the tests' copy of it was made. Await a " +
  'query first, or start the child asynchronously.';

const refusing = (refusal: string): Terms => ({ location: '', refusal });

function limitOnWrites({ copy }: CopyDestination): Permit['writes'] {
  if (copy.shared) return {};
  return !currentScope() || canGoReal(copy) ? undefined : { refusal: ONLY_ROLLED_BACK };
}

function sourceOf({ copy, facts: { logins } }: CopyDestination): Permit['source'] {
  const { site, templates } = databaseSettings();
  const template = templateFor(copy.target, templates)?.name;
  return template && logins
    ? { template, folder: folderOf(site), logins: logins.sealed }
    : undefined;
}

/** Goes real for a child that has asked. */
export async function termsOnRequest(destination: CopyDestination): Promise<Terms> {
  try {
    if (!currentScope() && databaseSettings().closed) throw fileHasEnded();
    destination.hasChildren = true;
    const location = await destination.open();
    const writes = limitOnWrites(destination);
    if (!writes) await goReal(REASON, destination.copy);
    return { location, writes, source: sourceOf(destination) };
  } catch (error) {
    return refusing(messageOf(error));
  }
}

/** For a child that will block this thread, and may never open a database. Nothing goes real yet. */
export function termsInAdvance(destination: CopyDestination): Terms {
  const { copy } = destination;
  if (!currentScope() && databaseSettings().closed) return refusing(fileHasEnded().message);
  const writes = limitOnWrites(destination);
  if (!writes && !couldGoRealNow(copy)) return refusing(tooLate(SYNCHRONOUS).message);
  const location = destination.locate();
  const source = sourceOf(destination);
  const isUnmade = !copy.shared && !copy.isMade;
  if (isUnmade && !(source && copy.unclonedTemplate)) return refusing(NOT_MADE);
  return { location, writes, isUnmade, source };
}

/** Settles up for a synchronous child that did open the database. */
export function noteUse({ copy }: CopyDestination, { refusal, writes }: Terms): void {
  if (!refusal && (writes || goRealNow(REASON, copy))) return;
  openScope(currentScope())?.fail(refusal ? new IsolationError(refusal) : tooLate(SYNCHRONOUS));
}

export function noteWrite(destination: CopyDestination): void {
  if (destination.copy.shared) destination.noteWriteToConfigured();
  else openScope(currentScope())?.fail(new IsolationError(ONLY_ROLLED_BACK));
}
