// Statements as people read them: on one line, and without the values in them.
import type { Syntax } from '../database/sql/mask';

export interface Statement {
  sql: string;
  dialect: { syntax: Syntax };
}

/**
 * The SQL with `?` for each text, and no comments. Sequelize binds few values, and writes the
 * others into the statement.
 */
export function withoutTexts({ sql, dialect: { syntax } }: Statement): string {
  return sql.replace(syntax.opaque, (token) => {
    if (syntax.stringStarts.includes(token[0])) return '?';
    return '-/#*'.includes(token[0]) ? ' ' : token;
  });
}

export function oneLine(sql: string): string {
  return sql.replace(/\s+/g, ' ').trim();
}

/** One line. The list of columns is the longest part of a SELECT, and says the least. */
export function abridged(sql: string): string {
  const line = oneLine(sql);
  const from = line.indexOf(' FROM ');
  return line.startsWith('SELECT ') && from >= 47 ? `SELECT …${line.slice(from)}` : line;
}

const VALUE = new RegExp(
  String.raw`("[^"]*"|\x60[^\x60]*\x60)|[xe]\?|\$\w+|-?(?<![\w.])\d+(?:\.\d+)?(?:e[+-]?\d+)?\b|\b(?:true|false)\b`,
  'gi',
);

/** What statements that differ only in their values have in common. */
export function templateOf(statement: Statement): string {
  return (
    oneLine(withoutTexts(statement))
      // Sequelize names each savepoint after its transaction's random id.
      .replace(/\bSAVEPOINT [^;]+/i, 'SAVEPOINT ?')
      .replace(VALUE, (_value, quoted?: string) => quoted ?? '?')
      .replace(/(?<=[(,=] ?)NULL\b/gi, '?')
      .replace(/\?(?: ?, ?\?)+/g, '?')
      .replace(/(\([^()]*\))(?: ?, ?\1)+/g, '$1')
  );
}
