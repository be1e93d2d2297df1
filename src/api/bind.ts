import { addDefaults, addFactory, addTrait, changeFactory } from '../factory/definition/define';
import {
  addSequence,
  generateValues,
  rewind,
  setNextValue,
} from '../factory/sequence/named-sequences';
import { checkNoMore } from '../factory/errors/errors';
import { registerOrms } from '../orm/orms';
import { addStrategy } from '../strategy/custom';
import { blamingCaller, findOrCreateHelper, helpersOf } from '../strategy/helpers';
import type { Namespace } from '../typing/namespace';

// Whatever imports the helpers counts on the ORMs and the strategies being registered.
registerOrms();

const strategies = ['create', 'build', 'buildStubbed', 'attributesFor', 'paramsFor'] as const;

/** The define functions and the helpers, for a namespace or, with `''`, for the root. */
export function bind<Scope extends string>(namespace: Scope): Namespace<Scope> {
  const others: Record<string, (...args: unknown[]) => unknown> = {
    defineFactory: (subject, definition) => addFactory(namespace, subject, definition),
    modifyFactory: (subject, definition) => changeFactory(namespace, subject, definition),
    defineTrait: (name, layer) => addTrait(namespace, name, layer),
    defineDefaults: (layer) => addDefaults(namespace, layer),
    rewindSequences: (name) => rewind(namespace, name),
    setSequence: (name, value) => setNextValue(namespace, name, value),
    generateList: (name, count) => generateValues(namespace, name, count),
    defineStrategy(name, definition) {
      addStrategy(name, definition);
      const names = { list: `${name}.list`, pair: `${name}.pair` };
      const { one, list, pair } = helpersOf(name as string, namespace, names);
      return Object.assign(one, { list, pair });
    },
  };
  const bound: Record<string, unknown> = {
    findOrCreate: findOrCreateHelper(namespace),
    defineSequence: blamingCaller((name: unknown, ...args: unknown[]) =>
      addSequence(namespace, name, args),
    ),
    generate: blamingCaller((name: unknown, ...extra: unknown[]) => {
      // `names.map(generate)` passes an index and the array.
      checkNoMore(Array.isArray(extra[1]) ? [] : extra, 'generate()');
      return generateValues(namespace, name, 1)[0];
    }),
  };
  for (const [name, work] of Object.entries(others)) {
    bound[name] = blamingCaller((...args: unknown[]) => {
      checkNoMore(args.slice(work.length), `${name}()`);
      return work(...args);
    });
  }
  for (const name of strategies) {
    const { one, list, pair } = helpersOf(name, namespace);
    Object.assign(bound, { [name]: one, [`${name}List`]: list, [`${name}Pair`]: pair });
  }
  return bound as unknown as Namespace<Scope>;
}

export const root = bind('');
