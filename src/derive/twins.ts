// A model may have two attributes on one column, such as its own and one that an association adds.
import type { Values } from '../factory/adapter';
import type { ModelDescription } from './description';

/** The attribute, with the others on its column. */
export function twinsAt({ twins }: ModelDescription, name: string): string[] {
  return twins.find((names) => names.includes(name)) ?? [name];
}

/** Gives the value of each attribute to those of its twins that have none. */
export function fillTwins(twins: ModelDescription['twins'], values: Values): Values {
  for (const names of twins) {
    const value = names.map((name) => values[name]).find((each) => (each ?? null) !== null);
    if (value !== undefined) for (const name of names) values[name] ??= value;
  }
  return values;
}

/** The attributes by which a factory may set a column: its own, and its association's. */
export function namesFor(model: ModelDescription, name: string): string[] {
  const twins = twinsAt(model, name);
  return [...twins, ...twins.flatMap((each) => model.declaredParentAt(each)?.name ?? [])];
}
