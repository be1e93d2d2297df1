import { inRing } from '../types-project.mjs';

const model = (n) => `import { DataTypes, Model } from 'sequelize';
import type { CreationOptional, ForeignKey, InferAttributes, InferCreationAttributes, NonAttribute } from 'sequelize';
import type { Thing${n + 1}, Thing${n - 1} } from '.';
import { sequelize } from '../connection';

export class Thing${n} extends Model<InferAttributes<Thing${n}>, InferCreationAttributes<Thing${n}>> {
  declare id: CreationOptional<number>;
  declare name: string;
  declare email: string;
  declare state: CreationOptional<'open' | 'closed'>;
  declare score${n}: number | null;
  declare ownerId: ForeignKey<number | null>;
  declare owner?: NonAttribute<Thing${n - 1}>;
  declare parts?: NonAttribute<Thing${n + 1}[]>;
}

Thing${n}.init(
  {
    id: { type: DataTypes.INTEGER, primaryKey: true, autoIncrement: true },
    name: { type: DataTypes.STRING, allowNull: false },
    email: { type: DataTypes.STRING, allowNull: false, unique: true },
    state: { type: DataTypes.ENUM('open', 'closed'), defaultValue: 'open' },
    score${n}: DataTypes.INTEGER,
  },
  { sequelize },
);
`;

const index = (n) => `import { Thing${n} } from './thing${n}';
export { Thing${n} };`;

const associations = (
  n,
) => `Thing${n}.belongsTo(Thing${n - 1}, { as: 'owner', foreignKey: 'ownerId' });
Thing${n}.hasMany(Thing${n + 1}, { as: 'parts', foreignKey: 'ownerId' });`;

export default {
  what: 'models',
  size: 300,
  hook: 'thing.reload()',
  files: (size) => ({
    'connection.ts':
      "import { Sequelize } from 'sequelize';\nexport const sequelize = new Sequelize('sqlite:///:memory:');\n",
    'models/index.ts': [...inRing(size, index), ...inRing(size, associations)].join('\n'),
    ...Object.fromEntries(
      inRing(size, model).map((text, at) => [`models/thing${at + 1}.ts`, text]),
    ),
  }),
};
