import type { Model, ModelAdapter } from '../adapter';
import { branch, type Tree } from '../name-tree';
import { PlainAdapter } from '../plain-adapter';
import { isAssociation, type DeclaredAssociation } from './declared-association';
import type { Factory } from './factory';
import { inheritanceOf } from './find-factory';
import { adapterOf } from './find-model';
import { modelOf, type Inheritance } from './inheritance';
import type { Layer, UserFunction } from './layer';
import { registry } from './registry';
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
  template: { declared: DeclaredAssociation; namespace: string } | undefined;
}

/** A factory and a list of traits, flattened for one model. */
export interface CompiledFactory {
  factory: Factory;
  inheritance: Inheritance;
  traits: readonly string[];
  adapter: ModelAdapter;
  /** False when no model was found, which only `attributesFor` can do without. */
  hasModel: boolean;
  derive: boolean;
  declarations: Map<string, Declaration>;
  /** The lowest rank that comes from the call rather than from the definition. */
  callRank: number;
  hooks: Map<string, UserFunction[]>;
  initializeWith: UserFunction | undefined;
  toCreate: Layer['toCreate'];
  /** The cache of `attributeListOf`. A field is quicker than a WeakMap, and `build` notices. */
  attributeLists: Tree<object>;
}

const missingModel = new PlainAdapter(Object);

function declare(layers: readonly Layer[]): Map<string, Declaration> {
  const declarations = new Map<string, Declaration>();
  layers.forEach((layer, rank) => {
    const { namespace, owner } = layer;
    for (const entries of [layer.transient, layer.attributes]) {
      for (const [name, value] of entries) {
        const lower = declarations.get(name);
        const transient = entries === layer.transient || (lower?.transient ?? false);
        const template = isAssociation(value) ? { declared: value, namespace } : lower?.template;
        declarations.set(name, { value, rank, namespace, owner, transient, template });
      }
    }
  });
  return declarations;
}

function compile(
  inheritance: Inheritance,
  adapter: ModelAdapter,
  traits: readonly string[],
  caller: string,
): CompiledFactory {
  const { factory, members } = inheritance;
  const stack = new LayerStack(inheritance, adapter);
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
    inheritance,
    traits: Object.freeze([...traits]),
    adapter,
    hasModel: adapter !== missingModel,
    derive: members.findLast(({ derive }) => derive !== undefined)?.derive ?? registry.derive,
    declarations: declare(layers),
    callRank,
    hooks,
    initializeWith: layers.findLast((layer) => layer.initializeWith)?.initializeWith,
    toCreate: layers.findLast((layer) => layer.toCreate)?.toCreate,
    attributeLists: {},
  };
}

/** Cached by the model's adapter, so a model that is made anew or altered is compiled anew. */
export function compileFactory(
  factory: Factory,
  traits: readonly string[],
  namespace: string,
  preferred?: Model,
): CompiledFactory {
  const inheritance = inheritanceOf(factory);
  const model = modelOf(inheritance, preferred);
  const adapter = model ? adapterOf(model) : missingModel;
  let tree = inheritance.compiled.get(adapter) as Tree<CompiledFactory> | undefined;
  if (!tree) inheritance.compiled.set(adapter, (tree = {}));
  if (traits.length > 0) tree = branch(tree, namespace);
  for (const trait of traits) tree = branch(tree, trait);
  return (tree.leaf ??= compile(inheritance, adapter, traits, namespace));
}
