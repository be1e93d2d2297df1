import { FactoryError } from '../../support/factory-error';
import { realmState } from '../../support/realm-state';
import type { ScratchDatabase } from './scratch';
import type { DatabaseMode, Site, Template } from './types';

interface Provision {
  site: Site;
  mode: DatabaseMode;
  preparing: boolean;
  templates: Template[];
  scratches: ScratchDatabase[];
  /** Set between a worker's files, when the copy may already belong to another. */
  closed: boolean;
}

const slot = realmState<{ current?: Provision }>('provision', () => ({}));

/** Starts this realm's provisioning. A realm that outlives its file keeps its instances. */
export function startProvision(settings: Omit<Provision, 'scratches' | 'closed'>): void {
  slot.current = Object.assign(slot.current ?? { scratches: [] }, settings, {
    closed: false,
  });
}

export function isProvisioning(): boolean {
  return slot.current !== undefined;
}

export function provision(): Provision {
  if (slot.current) return slot.current;
  throw new FactoryError('Scratch databases exist only under the Jest preset or Vitest plugin.');
}

export function refuseProduction(): void {
  if (process.env.NODE_ENV !== 'production') return;
  throw new FactoryError(
    'factory-jest does not run with NODE_ENV=production, under which the application may reach ' +
      'its real database. Unset NODE_ENV, or set it to "test".',
  );
}
