/** The text of an error, with the database's own words where Sequelize hides them. */
export function explain(error: unknown): string {
  if (typeof error !== 'object' || error === null) return String(error);
  const { name, message, parent } = error as Error & { parent?: Error };
  const own = parent?.message && parent.message !== message ? ` (${parent.message})` : '';
  return `${name}: ${message}${own}`;
}
