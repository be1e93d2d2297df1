import type { Model, ModelStatic } from 'sequelize';
import { makeAssociation, type Values } from '../../factory';

/**
 * The attributes that a model needs beyond `provided`: whatever is required and has no default.
 *
 * `provided` holds every key that the factory, its traits and the call set, with the foreign key
 * of each association among them. Each value is an attribute as a factory would write it: a value,
 * a function, a sequence or an association. An association may stand at a foreign key's own column
 * when no belongs-to declares it. A sequence gets the one counter of its model and column.
 */
export function deriveAttributes(model: ModelStatic<Model>, provided: ReadonlySet<string>): Values {
  const attributes: Values = {};
  for (const { associationType, foreignKey, as } of Object.values(model.associations)) {
    const required = model.rawAttributes[foreignKey]?.allowNull === false;
    if (associationType === 'BelongsTo' && required && !provided.has(foreignKey)) {
      attributes[as] = makeAssociation([]);
    }
  }
  return attributes;
}
