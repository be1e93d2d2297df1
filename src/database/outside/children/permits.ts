// What a test file allows its children, and what it does when they have made use of that.
import { currentScope } from '../../../scope/stack';
import {
  couldGoRealNow,
  goReal,
  goRealNow,
  noteRunning,
  noteSent,
  overdueSql,
} from '../../isolation';
import { dialectNamed } from '../../dialects';
import { IsolationError, messageOf } from '../../errors';
import { parseSql } from '../../sql/parse';
import { reportStatement } from '../../statements';
import { folderOf } from '../../store/names';
import { databaseSettings } from '../../template/settings';
import { templateFor } from '../../template/target';
import { openScope } from '../../work/leftovers';
import { fileHasEnded } from '../after-end';
import { tooLate, type CopyDestination } from '../copy-destination';
import { writeInPlace } from '../in-place';
import type { Permit } from './mailbox';

type Terms = Omit<Permit, 'id'>;

const REASON = 'a child process or worker thread';
const SYNCHRONOUS = 'A synchronous child process';
const NOT_MADE =
  "A synchronous child process used the database before the tests' copy of it was made. Await a " +
  'query first, or start the child asynchronously.';

const refusing = (refusal: string): Terms => ({ location: '', refusal });

const limitOnWrites = ({ copy }: CopyDestination): string | undefined =>
  copy.shared ? writeInPlace(copy.target).message : undefined;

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
    const refusalOfWrites = limitOnWrites(destination);
    if (!refusalOfWrites) await goReal(REASON, destination.copy, true);
    return { location, refusalOfWrites, source: sourceOf(destination) };
  } catch (error) {
    return refusing(messageOf(error));
  }
}

/** For a child that will block this thread, and may never open a database. Nothing goes real yet. */
export function termsInAdvance(destination: CopyDestination): Terms {
  const { copy } = destination;
  if (!currentScope() && databaseSettings().closed) return refusing(fileHasEnded().message);
  const refusalOfWrites = limitOnWrites(destination);
  if (!refusalOfWrites && !couldGoRealNow(copy)) return refusing(tooLate(SYNCHRONOUS).message);
  const location = destination.locate();
  const source = sourceOf(destination);
  const isUnmade = !copy.shared && !copy.isMade;
  if (isUnmade && !(source && copy.unclonedTemplate)) return refusing(NOT_MADE);
  return { location, refusalOfWrites, isUnmade, source, overdue: overdueSql(copy) };
}

/** Settles up for a synchronous child that did open the database. */
export function noteUse({ copy }: CopyDestination, { refusal, refusalOfWrites }: Terms): void {
  if (!refusal && (refusalOfWrites || goRealNow(REASON, copy))) return;
  openScope(currentScope())?.fail(refusal ? new IsolationError(refusal) : tooLate(SYNCHRONOUS));
}

export function report(sql: string, dialect: string): void {
  reportStatement(sql, dialectNamed(dialect), true);
}

export function noteStatement({ copy }: CopyDestination, sql: string): void {
  noteSent(copy, parseSql(sql, copy.dialect.syntax));
}

export function waitFor({ copy }: CopyDestination, quiet: Promise<void>): void {
  noteRunning(copy, quiet, false);
}
