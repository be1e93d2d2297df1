import { seedFaker } from '../debug/faker';
import { currentSession } from './session';

/** For a runner to call with the exports of each of Faker's entry points, before the project has them. */
export function fakerLoaded(exports: unknown): void {
  const session = currentSession();
  if (session && session.plan?.faker !== false) seedFaker(exports, session.site);
}
