// A project whose models form a ring: each belongs to one and has many of another.
const factory = (
  n,
  hook,
) => `import { association, defineFactory, many, sequence } from 'factory-jest';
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
    reloaded: { use: ['done'], afterCreate: (thing) => ${hook} },
  },
});
`;

/** The text for each number from 1, in which the neighbours of the first and the last are each other. */
export const inRing = (size, textOf) =>
  Array.from({ length: size }, (_, at) =>
    textOf(at + 1)
      .replace(/(?<=hing)0\b/g, size)
      .replace(new RegExp(`(?<=hing)${size + 1}\\b`, 'g'), 1),
  );

export function ringProject({ files, hook = 'thing.name' }, size) {
  const factories = inRing(size, (n) => factory(n, hook));
  return {
    ...files(size),
    ...Object.fromEntries(factories.map((text, at) => [`factories/thing${at + 1}.ts`, text])),
  };
}
