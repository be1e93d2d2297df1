import type { Model, Shape } from '../adapter';
import { branch, type Tree } from '../name-tree';
import { PlainShape } from '../plain-adapter';
import { isAssociation, type Association } from './declared-association';
import type { Factory } from './factory';
import { lineageOf } from './find-factory';
import { shapeOf } from './find-model';
import { modelOf, type Lineage } from './inheritance';
import type { Layer, UserFunction } from './layer';
import { cacheOfDefinitions, registry } from './registry';
import { LayerStack } from './traits';

/** The winning declaration of an attribute. */
export interface Declaration {
  value: unknown;
  /** The position of its layer: a higher one takes precedence. */
  rank: number;
  namespace: string;
  owner: string;
  transient: boolean;
  /** The last association declared here, whose factory a plain object of overrides goes to. */
  template: { association: Association; namespace: string } | undefined;
}

/** A factory and a list of traits, flattened for one model. */
export interface Plan {
  factory: Factory;
  lineage: Lineage;
  traits: readonly string[];
  shape: Shape;
  /** False when no model was found, which only `attributesFor` can do without. */
  hasModel: boolean;
  derive: boolean;
  declarations: Map<string, Declaration>;
  /** The lowest rank that comes from the call rather than from the definition. */
  callRank: number;
  hooks: Map<string, UserFunction[]>;
  initializeWith: UserFunction | undefined;
  toCreate: Layer['toCreate'];
}

const missingModel = new PlainShape(Object);
const cache = cacheOfDefinitions(() => new WeakMap<Shape, Map<Factory, Tree<Plan>>>());

function declare(layers: readonly Layer[]): Map<string, Declaration> {
  const declarations = new Map<string, Declaration>();
  layers.forEach((layer, rank) => {
    const { namespace, owner } = layer;
    for (const entries of [layer.transient, layer.attributes]) {
      for (const [name, value] of entries) {
        const lower = declarations.get(name);
        const transient = entries === layer.transient || (lower?.transient ?? false);
        const template = isAssociation(value) ? { association: value, namespace } : lower?.template;
        declarations.set(name, { value, rank, namespace, owner, transient, template });
      }
    }
  });
  return declarations;
}

function compile(lineage: Lineage, shape: Shape, traits: readonly string[], caller: string): Plan {
  const { factory, members } = lineage;
  const stack = new LayerStack(lineage, shape);
  for (const namespace of new Set(['', ...members.map((member) => member.namespace)])) {
    for (const layer of registry.defaults) if (layer.namespace === namespace) stack.add(layer);
  }
  members.forEach((member, depth) => {
    for (const layer of member.layers) stack.add(layer, members.slice(0, depth + 1));
  });
  const callRank = stack.layers.length;
  for (const trait of traits) stack.addTrait(trait, caller);

  const { layers } = stack;
  const hooks = new Map<string, UserFunction[]>();
  for (const [name, hook] of [...new Set(layers)].flatMap((layer) => layer.hooks)) {
    hooks.set(name, [...(hooks.get(name) ?? []), hook]);
  }
  return {
    factory,
    lineage,
    traits: Object.freeze([...traits]),
    shape,
    hasModel: shape !== missingModel,
    derive: members.findLast(({ derive }) => derive !== undefined)?.derive ?? registry.derive,
    declarations: declare(layers),
    callRank,
    hooks,
    initializeWith: layers.findLast((layer) => layer.initializeWith)?.initializeWith,
    toCreate: layers.findLast((layer) => layer.toCreate)?.toCreate,
  };
}

/** Cached by the model's shape, so a model that is made anew or altered gets a new plan. */
export function planOf(
  factory: Factory,
  traits: readonly string[],
  namespace: string,
  preferred?: Model,
): Plan {
  const lineage = lineageOf(factory);
  const model = modelOf(lineage, preferred);
  const shape = model ? shapeOf(model) : missingModel;
  const byAdapter = cache();
  let byFactory = byAdapter.get(shape);
  if (!byFactory) byAdapter.set(shape, (byFactory = new Map()));
  let tree = byFactory.get(factory);
  if (!tree) byFactory.set(factory, (tree = {}));
  if (traits.length > 0) tree = branch(tree, namespace);
  for (const trait of traits) tree = branch(tree, trait);
  return (tree.leaf ??= compile(lineage, shape, traits, namespace));
}
