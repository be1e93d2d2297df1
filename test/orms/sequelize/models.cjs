const { DataTypes, Sequelize } = require('sequelize');
const { tables } = require('./schema.cjs');

const { DATABASE_URL, DIALECT } = process.env;
const url = DIALECT === 'sqlite' ? `sqlite:${DATABASE_URL}` : DATABASE_URL;
const sequelize = new Sequelize(url, { logging: false });
const { models } = sequelize;

const types = {
  ...{ text: DataTypes.STRING(100), integer: DataTypes.INTEGER, bigint: DataTypes.BIGINT },
  ...{ decimal: DataTypes.DECIMAL(10, 2), boolean: DataTypes.BOOLEAN, json: DataTypes.JSON },
  ...{ timestamp: DataTypes.DATE(3), uuid: DataTypes.UUID, bytes: DataTypes.BLOB },
};

for (const [name, { table, columns }] of Object.entries(tables)) {
  const attributes = Object.entries(columns).map(([key, column]) => [
    key,
    {
      type: types[column.type],
      allowNull: column.nullable,
      primaryKey: column.primary,
      autoIncrement: column.counted,
      unique: column.unique,
      ...('default' in column && { defaultValue: column.default }),
    },
  ]);
  const options = { tableName: table, underscored: true, timestamps: false };
  sequelize.define(name, Object.fromEntries(attributes), options);
}

for (const [name, { columns, joins = {} }] of Object.entries(tables)) {
  for (const [foreignKey, { parent, unique }] of Object.entries(columns)) {
    if (!parent) continue;
    const { to, key, as, inverse, onDelete } = parent;
    models[name].belongsTo(models[to], { as, foreignKey, targetKey: key, onDelete });
    const options = { as: inverse, foreignKey, sourceKey: key, onDelete };
    models[to][unique ? 'hasOne' : 'hasMany'](models[name], options);
  }
  for (const [foreignKey, as] of Object.entries(joins)) {
    const otherKey = Object.keys(joins).find((key) => key !== foreignKey);
    const [own, other] = [foreignKey, otherKey].map((key) => models[columns[key].parent.to]);
    own.belongsToMany(other, { as, through: models[name], foreignKey, otherKey });
  }
}

module.exports = sequelize;
