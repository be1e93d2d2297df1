// A large table is not emptied and filled. Only the rows that differ are written back.
import type { Table } from '../definitions';
import { isVersioned } from './contents';

const SMALL = 500;
const PRIMARY_KEY = /^ {2}PRIMARY KEY \(((?:`(?:[^`]|``)+`,?)+)\)/m;
const DIFFERING = 'factory_jest_differing';

/** The quoted columns by which so many rows of the table are compared. None if they go back whole. */
export function keyFor({ sql, columns }: Table, count: number): string[] {
  // The words of a deleted row would still count in a full-text rank.
  if (count <= SMALL || isVersioned(sql) || /^ {2}FULLTEXT KEY /m.test(sql)) return [];
  const key = PRIMARY_KEY.exec(sql)?.[1].match(/`(?:[^`]|``)+`/g) ?? [];
  return key.every((column) => `,${columns},`.includes(`,${column},`)) ? key : [];
}

/** The statements that give `target` the `count` rows of `source`. */
export function mendByKey(table: Table, target: string, source: string, count: number): string[] {
  const key = keyFor(table, count);
  const sameKey = key.map((column) => `t.${column} = n.${column}`).join(' AND ');
  const insert = `INSERT INTO ${target} (${table.columns})
    SELECT ${table.columns.replace(/`(?:[^`]|``)+`/g, 'n.$&')} FROM`;
  return [
    `DROP TEMPORARY TABLE IF EXISTS ${DIFFERING}`,
    `CREATE TEMPORARY TABLE ${DIFFERING} SELECT ${key.map((column) => `t.${column}`).join()}
       FROM ${target} t LEFT JOIN ${source} n ON ${sameKey} AND ${table.sameness}
       WHERE n.${key[0]} IS NULL`,
    `DELETE t FROM ${DIFFERING} n STRAIGHT_JOIN ${target} t ON ${sameKey}`,
    `${insert} ${DIFFERING} t STRAIGHT_JOIN ${source} n ON ${sameKey}`,
    // Looking for deleted rows takes as long again, and counting does not.
    `SET @factory_jest_lacks = (SELECT COUNT(*) FROM ${target}) < ${count}`,
    `${insert} ${source} n LEFT JOIN ${target} t ON ${sameKey}
       WHERE @factory_jest_lacks AND t.${key[0]} IS NULL`,
  ];
}
