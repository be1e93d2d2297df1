import type { TableSettings } from '../config/config';
import { realmState } from '../support/realm-state';

/** The config's `tables`. It is set before any factory is used. */
export const tableSettings = realmState('table-settings', () => ({ camelCase: false }));

export function configureTables(settings: TableSettings | undefined): void {
  tableSettings.camelCase = settings?.camelCase ?? false;
}
