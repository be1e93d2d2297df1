import {
  association,
  attributesFor,
  build,
  buildStubbed,
  create,
  defineDefaults,
  defineFactory,
  defineTrait,
  modifyFactory,
  paramsFor,
} from 'factory-jest';
import fc from 'fast-check';
import { clearDefinitions } from '../../src/factory';
import { blog, useModels } from './database.mjs';

const db = useModels(blog);

test('over random stacks of layers, values take the last and hooks all run once, in order', async () => {
  const keys = ['a', 'b', 'c', 'initializeWith', 'toCreate'];
  const picks = fc.array(fc.nat(4), { maxLength: 3 });
  const layer = fc.record({ sets: fc.subarray(keys), uses: picks });
  const stack = fc.record({
    traits: fc.array(fc.tuple(layer, fc.boolean()), { minLength: 5, maxLength: 5 }),
    defaults: fc.array(layer, { maxLength: 2 }),
    factories: fc.array(layer, { minLength: 1, maxLength: 4 }),
    call: picks,
    overrides: fc.subarray(['a', 'b']),
  });
  const check = async ({ traits, defaults, factories, call, overrides }) => {
    clearDefinitions();
    const log = [];
    const layers = {};
    // A trait uses only earlier ones, and the defaults only global ones, whose index is even.
    const define = (id, { sets, uses }, mayUse) => {
      const use = uses.filter(mayUse).map((n) => `t${n}`);
      layers[id] = { sets, use };
      return {
        use,
        attributes: Object.fromEntries(
          sets.filter((key) => key.length === 1).map((key) => [key, id]),
        ),
        initializeWith: sets.includes('initializeWith')
          ? () => ({ initializeWith: id })
          : undefined,
        toCreate: sets.includes('toCreate') ? (record) => (record.toCreate = id) : undefined,
        afterBuild: () => log.push(`built ${id}`),
        afterCreate: async () => log.push(`created ${id}`),
      };
    };
    const local = {};
    traits.forEach(([each], n) => {
      const trait = define(`t${n}`, each, (other) => other < n);
      if (n % 2 === 0) defineTrait(`t${n}`, trait);
      else local[`t${n}`] = trait;
    });
    defaults.forEach((each, n) =>
      defineDefaults(define(`d${n}`, each, (other) => other % 2 === 0)),
    );
    factories.forEach((each, n) => {
      const base = n === 0 ? { model: Object, traits: local } : { parent: `f${n - 1}` };
      defineFactory(`f${n}`, { ...base, ...define(`f${n}`, each, () => true) });
    });

    const expand = (id) => [...layers[id].use.flatMap(expand), id];
    const given = call.map((n) => `t${n}`);
    const order = [
      ...defaults.map((_, n) => `d${n}`),
      ...factories.map((_, n) => `f${n}`),
      ...given,
    ].flatMap(expand);
    const mine = Object.fromEntries(overrides.map((key) => [key, 'override']));
    const values = Object.fromEntries(
      order.flatMap((id) => layers[id].sets.map((key) => [key, id])),
    );
    expect(await create(`f${factories.length - 1}`, ...given, mine)).toEqual({
      ...values,
      ...mine,
    });
    expect(log).toEqual(
      ['built', 'created'].flatMap((phase) => [...new Set(order)].map((id) => `${phase} ${id}`)),
    );
  };
  await fc.assert(fc.asyncProperty(stack, check), { seed: 3, numRuns: 300 });
});

/** Defines one layer in each place, from the lowest to the highest, and gives the call's traits. */
function defineInEveryPlace([defaults, used, root, modified, child, first, second], model) {
  clearDefinitions();
  defineDefaults(defaults);
  defineFactory('child', { parent: 'root', ...child, traits: { second } });
  defineTrait('first', first);
  defineFactory('root', { model, ...root, use: ['used'], traits: { used } });
  modifyFactory('root', modified);
  return ['child', 'first', 'second'];
}
const inEveryPlace = (arbitrary) => fc.array(arbitrary, { minLength: 7, maxLength: 7 });

test('under every strategy, hooks run phase by phase and only the winning function runs', async () => {
  const phases = {
    create: [create, 'beforeBuild', 'afterBuild', 'beforeCreate', 'afterCreate'],
    build: [build, 'beforeBuild', 'afterBuild'],
    buildStubbed: [buildStubbed, 'afterStub'],
    attributesFor: [attributesFor],
    paramsFor: [paramsFor],
  };
  const layer = fc.record({
    hooks: fc.subarray([...phases.create.slice(1), 'afterStub']),
    place: fc.constantFrom('attributes', 'attributes', 'transient', undefined, undefined),
  });
  const check = async (layers, strategy, overridden) => {
    const [log, evaluated] = [[], []];
    const definitions = layers.map(({ hooks, place }, n) => ({
      attributes: {},
      ...(place && { [place]: { value: () => (evaluated.push(n), n) } }),
      ...Object.fromEntries(hooks.map((hook) => [hook, () => log.push(`${hook} ${n}`)])),
    }));
    definitions[0].attributes.echo = ({ value }) => [value];
    const [helper, ...order] = phases[strategy];
    const call = defineInEveryPlace(definitions, Object);
    const result = await helper(...call, overridden ? { value: 'mine' } : {});

    const winner = layers.findLastIndex(({ place }) => place);
    const value = overridden ? 'mine' : winner < 0 ? undefined : winner;
    const isTransient = layers.some(({ place }) => place === 'transient');
    expect(result).toEqual({ echo: [value], value: isTransient ? undefined : value });
    expect(evaluated).toEqual(typeof value === 'number' ? [value] : []);
    expect(log).toEqual(
      order.flatMap((hook) =>
        layers.flatMap(({ hooks }, n) => (hooks.includes(hook) ? `${hook} ${n}` : [])),
      ),
    );
  };
  const strategies = fc.constantFrom(...Object.keys(phases));
  const property = fc.asyncProperty(inEveryPlace(layer), strategies, fc.boolean(), check);
  await fc.assert(property, { seed: 4, numRuns: 200 });
});

test('of a parent and its key, the highest layer decides, and no other parent is made', () => {
  const says = fc.constantFrom('association', 'key', 'null', 'nothing', 'nothing');
  const check = (layers, last) => {
    const made = [];
    const attributesOf = (kind, n) =>
      ({
        association: { author: association(db.User, { id: () => (made.push(n), n) }) },
        key: { authorId: n },
        null: { author: null },
        nothing: {},
      })[kind];
    const definitions = layers.map((kind, n) => ({ attributes: attributesOf(kind, n) }));
    const call = defineInEveryPlace(definitions, db.Post);
    const post = build(...call, attributesOf(last, 7));

    const kinds = [...layers, last];
    const top = kinds.findLastIndex((kind) => kind !== 'nothing');
    expect(post.authorId).toBe({ association: top, key: top, null: null }[kinds[top]]);
    expect(made).toEqual(kinds[top] === 'association' ? [top] : []);
  };
  // The defaults apply to the user too, which has no author.
  const layers = inEveryPlace(says).map(([, ...rest]) => ['nothing', ...rest]);
  fc.assert(fc.property(layers, says, check), { seed: 5, numRuns: 200 });
});
