// Sequelize gives its driver parsers of its own, which also read the tables that have no model.

export function readsAs(dialect: string, sqlType: string): string | undefined {
  if (dialect === 'sqlite') return undefined;
  if (sqlType === 'date') return 'string';
  if (dialect === 'mariadb' && /^(bigint|decimal)/.test(sqlType)) return 'number';
  if (/^(date|numeric.*|enum\(.*\))\[\]$/s.test(sqlType)) return 'string[]';
  return /^[\w.]*(range|hstore|geometry|geography|point)\b/.test(sqlType) ? 'any' : undefined;
}
