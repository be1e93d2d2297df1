// What an ORM may know of how the project is being loaded in this realm.
import { realmState } from '../support/realm-state';

interface Loading {
  /** What each module of `models`, and each factory file, exported. */
  modules: Map<string, unknown>;
  /** Imports a module of the project, as its tests would. A script has no such thing. */
  load?(file: string): unknown;
  /** Set in the preparing process, until the project's databases are known. */
  findsDatabases: boolean;
  /** Set while the part of a NestJS module that `models` gave is compiled. */
  compilesNest: boolean;
}

export const loading = realmState<Loading>('project-loading', () => ({
  modules: new Map(),
  findsDatabases: false,
  compilesNest: false,
}));
