import type { ModelAssociation } from '../../factory/adapter';
import { compileFactory } from '../../factory/definition/compile';
import { isAssociation } from '../../factory/definition/declared-association';
import type { Factory } from '../../factory/definition/factory';
import { factoryOfModel, findFactory, makes } from '../../factory/definition/find-factory';
import { adapterOf } from '../../factory/definition/find-model';
import { lookUp, registry } from '../../factory/definition/registry';
import { attributeListOf, type Attribute } from '../../factory/evaluation/attribute-list';
import type { ListedModel } from './models';
import { objectOf, quoted, unionOf, type Member } from './syntax';
import { unlessBroken } from './unless-broken';

function makerOf({ name, namespace }: Attribute, named: unknown, { target }: ModelAssociation) {
  if (named !== undefined) return findFactory(named, namespace);
  const namesake = lookUp(registry.factories, name, namespace);
  if (namesake && makes(namesake, adapterOf(target))) return namesake;
  return factoryOfModel(target, namespace);
}

/** Each association that is made, with its factory, and the foreign keys of the parents. */
function madeBy(factory: Factory, traits: string[]) {
  const compiled = compileFactory(factory, traits, factory.namespace);
  const made = { parents: [] as Member[], children: [] as Member[], keys: [] as string[] };
  for (const attribute of attributeListOf(compiled, undefined).byName.values()) {
    const { name, value, association, transient } = attribute;
    const [first] = [value].flat();
    if (transient || !isAssociation(first)) continue;
    const maker = (): string => quoted(makerOf(attribute, first.factory, association!).name);
    if (association?.kind === 'parent') {
      made.parents.push([name, maker()]);
      made.keys.push(association.foreignKey);
    } else if (association) made.children.push([name, unlessBroken(maker)]);
    else if (compiled.adapter.parentAt(name)) made.keys.push(name);
  }
  return made;
}

/**
 * What a factory always makes, written or derived: `parents` gives each one's factory by the
 * association's name, and `parentKeys` their foreign keys. A row has no class to declare the rest,
 * so it also gets `children`, and `byTrait` for what each of `traits` adds.
 */
export function attachedMembers(
  factory: Factory,
  model: ListedModel | undefined,
  traits: string[],
): Member[] {
  const { parents, children, keys } = madeBy(factory, []);
  const members: Member[] = [
    ['parents', objectOf(parents)],
    ['parentKeys', unionOf(keys)],
  ];
  if (!model?.row) return members;
  const always = new Map([...parents, ...children]);
  const addedBy = (trait: string): string | undefined => {
    const made = madeBy(factory, [trait]);
    return objectOf([...made.parents, ...made.children].filter(([name]) => !always.has(name)));
  };
  return [
    ...members,
    ['children', objectOf(children)],
    ['byTrait', objectOf(traits.map((trait) => [trait, unlessBroken(() => addedBy(trait))]))],
  ];
}
