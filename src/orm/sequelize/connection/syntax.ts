import type { Dialect } from '../../../database/dialect';
import { syntax as postgres } from '../../../database/postgres/syntax';
import { namePattern, type Syntax } from '../../../database/sql/mask';

const onPostgres: Syntax = {
  ...postgres,
  // `searchPath` puts this before every statement.
  preamble: /^set search_path to [^;]*;(?=\s*\S)/,
  // `findOrCreate` inserts through a function that it makes and drops in one script.
  scriptedInsert: new RegExp(
    String.raw`^\s*create or replace function pg_temp\.testfunc\(out response (${namePattern})`,
    'dg',
  ),
};

/** A database's syntax, with what Sequelize wraps around its statements there. */
export const syntaxOf = ({ name, syntax }: Dialect): Syntax =>
  name === 'postgres' ? onPostgres : syntax;
