import { addDefaults, addFactory, addTrait, changeFactory } from '../factory/definition';
import { addSequence, generateValues, rewind, setNextValue } from '../factory/named-sequences';
import { useAdapter } from '../factory/registry';
import { sequelizeAdapter } from '../sequelize/adapter';
import { addStrategy } from '../strategy/custom';
import { blamingCaller, findOrCreateHelper, helpersOf } from '../strategy/helpers';

useAdapter(sequelizeAdapter);

// eslint-disable-next-line @typescript-eslint/no-explicit-any
type Loose = ((...args: any[]) => any) & { async: Loose; list: Loose; pair: Loose };

const strategies = ['create', 'build', 'buildStubbed', 'attributesFor', 'paramsFor'] as const;

type HelperName = `${(typeof strategies)[number]}${'' | 'List' | 'Pair'}` | 'findOrCreate';
type OtherName =
  | `define${'Factory' | 'Sequence' | 'Trait' | 'Defaults' | 'Strategy'}`
  | 'modifyFactory'
  | 'rewindSequences'
  | 'setSequence'
  | 'generate'
  | 'generateList';

export type Bound = Record<HelperName | OtherName, Loose>;

/** The define functions and the helpers, for a namespace or, with `''`, for the root. */
export function bind(namespace: string): Bound {
  const others: Record<OtherName, (...args: unknown[]) => unknown> = {
    defineFactory: (subject, definition) => addFactory(namespace, subject, definition),
    modifyFactory: (subject, definition) => changeFactory(namespace, subject, definition),
    defineTrait: (name, layer) => addTrait(namespace, name, layer),
    defineDefaults: (layer) => addDefaults(namespace, layer),
    defineSequence: (name, ...args) => addSequence(namespace, name, args),
    rewindSequences: (name) => rewind(namespace, name),
    setSequence: (name, value) => setNextValue(namespace, name, value),
    generate: (name) => generateValues(namespace, name, 1)[0],
    generateList: (name, count) => generateValues(namespace, name, count),
    defineStrategy(name, definition) {
      addStrategy(name, definition);
      const names = { list: `${name}.list`, pair: `${name}.pair` };
      const { one, list, pair } = helpersOf(name as string, namespace, names);
      return Object.assign(one, { list, pair });
    },
  };
  const bound: Record<string, unknown> = { findOrCreate: findOrCreateHelper(namespace) };
  for (const [name, work] of Object.entries(others)) bound[name] = blamingCaller(work);
  for (const name of strategies) {
    const { one, list, pair } = helpersOf(name, namespace);
    Object.assign(bound, { [name]: one, [`${name}List`]: list, [`${name}Pair`]: pair });
  }
  return bound as Bound;
}
