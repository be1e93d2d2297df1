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

const factory = (n) => `import { association, defineFactory, many, sequence } from 'factory-jest';
import { Thing${n} } from '../models';

export const thing${n} = defineFactory('thing${n}', {
  model: Thing${n},
  transient: { partsCount: 3 },
  attributes: {
    name: sequence((n) => \`Thing \${n}\`),
    email: ({ name }) => \`\${name}@example.com\`,
  },
  traits: {
    done: { state: 'closed' },
    scored: { score${n}: 10 },
    owned: { owner: association('thing${n - 1}', 'done') },
    withParts: { parts: many('thing${n + 1}', ({ partsCount }) => partsCount) },
    reloaded: { use: ['done'], afterCreate: (thing) => thing.reload() },
  },
});
`;

/** The files of a project whose models form a ring: each belongs to one and has many of another. */
export function ringProject(size) {
  const numbers = Array.from({ length: size }, (_, index) => index + 1);
  const closeRing = (text) =>
    text.replace(/(?<=hing)0\b/g, size).replace(new RegExp(`(?<=hing)${size + 1}\\b`, 'g'), 1);
  const index = numbers.flatMap((n) => [
    `import { Thing${n} } from './thing${n}';`,
    `export { Thing${n} };`,
  ]);
  const associations = numbers.flatMap((n) => [
    `Thing${n}.belongsTo(Thing${n - 1}, { as: 'owner', foreignKey: 'ownerId' });`,
    `Thing${n}.hasMany(Thing${n + 1}, { as: 'parts', foreignKey: 'ownerId' });`,
  ]);
  return Object.fromEntries([
    [
      'connection.ts',
      "import { Sequelize } from 'sequelize';\nexport const sequelize = new Sequelize('sqlite:///:memory:');\n",
    ],
    ['models/index.ts', closeRing([...index, ...associations].join('\n'))],
    ...numbers.map((n) => [`models/thing${n}.ts`, closeRing(model(n))]),
    ...numbers.map((n) => [`factories/thing${n}.ts`, closeRing(factory(n))]),
  ]);
}
