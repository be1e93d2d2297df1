import type { PostgresDriver } from './driver';
import { pg, type Pg } from './pg';
import { postgresJs, type PostgresJs } from './postgres-js';

export const postgresDriver = (module: object): PostgresDriver =>
  'Client' in module ? pg(module as Pg) : postgresJs(module as PostgresJs);
