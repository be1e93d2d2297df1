// A file that uses only a bare driver has no ORM to ask for a login, and needs one to make its
// copy. The run's plan lies in a file, so it holds the logins sealed, and a variable holds the key.
import { seal, unseal } from '../../support/seal';
import { randomBytes } from '../builtins';
import { loadDriver } from '../drivers/find-driver';
import type { Access } from '../store/store';
import type { Secrets } from '../store/types';

export interface SealedLogins {
  sealed: string;
  key: string;
}

const KEY_VARIABLE = 'FACTORY_JEST_KEY';

/** For the runner's process, whose workers inherit its variables. */
export function sealLogins(secrets: Secrets): string | undefined {
  if (Object.keys(secrets).length === 0) return undefined;
  if (!/^[\da-f]{64}$/.test(process.env[KEY_VARIABLE] ?? '')) {
    process.env[KEY_VARIABLE] = randomBytes(32).toString('hex');
  }
  return seal(secrets, process.env[KEY_VARIABLE]!);
}

/** The login to the server that has that template, with a driver that no test can have mocked. */
export function accessTo(template: string, { sealed, key }: SealedLogins): Omit<Access, 'folder'> {
  const { login, driver } = (unseal(sealed, key) as Secrets)[template];
  return { login, driver: loadDriver(driver) };
}
