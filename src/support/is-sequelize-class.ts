/** Whether a module's exports are the Sequelize class itself, and no mock of it. */
export function isSequelizeClass(exported: unknown): boolean {
  const candidate = exported as { Sequelize?: unknown; _isMockFunction?: true };
  return (
    typeof exported === 'function' && candidate.Sequelize === exported && !candidate._isMockFunction
  );
}
