import { didYouMean } from '../../support/suggest';
import type { ModelAdapter } from '../adapter';
import { describeSite } from '../errors/call-site';
import { CycleError, namesRow, row, UnknownTraitError } from '../errors/errors';
import type { Factory } from './factory';
import type { Inheritance } from './inheritance';
import { parseLayer, type Layer } from './layer';
import { lookUp, registry } from './registry';

/** Every trait that a factory can be given: its own, inherited, of enum values, global and its model's. */
export function usableTraits(
  members: readonly Factory[],
  adapter: ModelAdapter | undefined,
): string[] {
  const prefix = `${members.at(-1)?.namespace}/`;
  const global = [...registry.traits.keys()].flatMap((name) =>
    name.startsWith(prefix) ? [name.slice(prefix.length), name] : [name],
  );
  const local = members.flatMap(({ traits }) => [...traits.keys()]);
  const enums = [...(adapter?.enumValues ?? [])].filter(([, columns]) => columns.length === 1);
  return [
    ...new Set([
      ...local,
      ...enums.map(([name]) => name),
      ...global,
      ...(adapter?.traits.keys() ?? []),
    ]),
  ];
}

/** Puts layers in order of precedence, each after the traits that it uses. */
export class LayerStack {
  readonly layers: Layer[] = [];
  private readonly path: { name: string; layer: Layer }[] = [];

  constructor(
    private readonly inheritance: Inheritance,
    private readonly adapter: ModelAdapter,
  ) {}

  /** `members` are the factories whose traits the layer can name. */
  add(layer: Layer, members = this.inheritance.members): void {
    for (const name of layer.use) this.addTrait(name, layer.namespace, members, layer);
    this.layers.push(layer);
  }

  addTrait(
    name: string,
    namespace: string,
    members = this.inheritance.members,
    user?: Layer,
  ): void {
    const layer = this.find(name, namespace, members) ?? this.refuse(name, members, user);
    if (this.path.some((step) => step.layer === layer)) {
      const names = [...this.path.map((step) => step.name), name].join(' > ');
      throw new CycleError(
        `Traits of factory "${this.inheritance.factory.name}" use each other: ${names}. ` +
          `Remove one from \`use\`.${this.definedRow()}`,
      );
    }
    this.path.push({ name, layer });
    this.add(layer);
    this.path.pop();
  }

  private find(name: string, namespace: string, members: Factory[]): Layer | undefined {
    const local = members.findLast(({ traits }) => traits.has(name));
    if (local) return local.traits.get(name);
    const columns = this.adapter.enumValues.get(name);
    if (columns?.length === 1) {
      const [{ column, value }] = columns;
      return parseLayer({ attributes: { [column]: value } }, `Trait "${name}"`, namespace);
    }
    const own = this.inheritance.factory.namespace;
    const global = lookUp(registry.traits, name, namespace || own)?.layer;
    const attributes = this.adapter.traits.get(name);
    return global ?? (attributes && parseLayer({ attributes }, `Trait "${name}"`, namespace));
  }

  private refuse(name: string, members: Factory[], user: Layer | undefined): never {
    const factory = `Factory "${this.inheritance.factory.name}"`;
    const columns = this.adapter.enumValues.get(name)?.map(({ column }) => column);
    if (columns) {
      throw new UnknownTraitError(
        `${factory} cannot tell which column the trait "${name}" is for: ${columns.join(' or ')}. ` +
          `Pass { ${columns[0]}: '${name}' }, or write a trait with that name.${this.definedRow()}`,
      );
    }
    const known = usableTraits(members, this.adapter);
    const fix = didYouMean(name, known) || ' Add it to `traits`, or define it with defineTrait().';
    throw new UnknownTraitError(
      `${factory} has no trait "${name}".${fix}${this.definedRow()}` +
        row('used by', user?.owner) +
        namesRow('traits', known),
    );
  }

  private definedRow(): string {
    return row('defined', describeSite(this.inheritance.factory.site));
  }
}
