import type { Table } from './catalogue';

/**
 * Marks the columns that a BEFORE INSERT trigger fills when they are null. No catalogue says so,
 * hence the patterns. A column that they miss merely gets a derived value.
 */
export function markFilledByTrigger(table: Table, body: string): void {
  const bare = body.replace(/["`]/g, '');
  for (const column of table.columns.filter(({ name }) => /^\w+$/.test(name))) {
    const own = String.raw`\bnew\.${column.name}\b`;
    const has = (pattern: string): boolean => new RegExp(pattern, 'i').test(bare);
    const tests = has(String.raw`${own}\s+is\s+null|(coalesce|ifnull)\s*\(\s*${own}`);
    const assigns = has(String.raw`(;|\b(then|begin|set))\s*${own}\s*:?=|\binto\s+${own}`);
    if (tests && assigns) column.filledBy ??= 'trigger';
  }
}
