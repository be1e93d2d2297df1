interface Candidate {
  Sequelize?: unknown;
  afterInit?: unknown;
  prototype?: { getDialect?: unknown };
  _isMockFunction?: true;
}

/** Whether a module's exports are the Sequelize class itself, and no mock or imitation of it. */
export function isSequelizeClass<Class>(exported: unknown): exported is Class {
  const candidate = exported as Candidate;
  return (
    typeof exported === 'function' &&
    candidate.Sequelize === exported &&
    !candidate._isMockFunction &&
    typeof candidate.afterInit === 'function' &&
    typeof candidate.prototype?.getDialect === 'function'
  );
}
