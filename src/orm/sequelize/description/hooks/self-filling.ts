// Which columns a model's hooks fill when they are blank, as in
// `if (!post.slug) post.slug = slugify(post.title)`.
import { descriptionOf } from '../../../../derive/description';
import type { Values } from '../../../../factory';
import type { AnyModel } from '../../internals';
import { attributesOf, hooksBeforeInsert, hooksOf } from '../model-facts';
import { requirementsOf } from '../../../../derive/requirements';
import { standIn } from './detached';
import { isBlank, rehearse } from './rehearsal';

/** A record with these attributes and its defaults. What a test will give is not known yet. */
function sampleOf(model: AnyModel, present: ReadonlySet<string>): Values {
  const sample: Values = {};
  for (const [name, { defaultValue }] of Object.entries(attributesOf(model))) {
    const isPlain = Object(defaultValue) !== defaultValue;
    sample[name] = present.has(name) || !isPlain ? standIn : defaultValue;
  }
  for (const { name, valueAt } of requirementsOf(descriptionOf(model)).columns) {
    if (present.has(name)) sample[name] = valueAt(1) ?? standIn;
  }
  return sample;
}

/** Whether it fills all of them together, and from nothing that stays blank. */
function fills(model: AnyModel, hook: unknown, sample: Values, names: string[]): boolean {
  const blanks = Object.fromEntries(names.map((name) => [name, undefined]));
  const { read, values } = rehearse(model, hook, { ...sample, ...blanks });
  return [...names, ...read].every((name) => !isBlank(values[name]));
}

/** Of the `open` attributes, those that a hook leaves as they are if set, and fills if not. */
export function filledByHooks(
  model: AnyModel,
  open: string[],
  present: ReadonlySet<string>,
): Set<string> {
  const filled = new Set<string>();
  const hooks = hooksOf(model, hooksBeforeInsert);
  if (hooks.length === 0) return filled;
  const sample = sampleOf(model, present);
  const early = hooksOf(model, ['beforeValidate']);
  // What only the table demands may be filled after validation.
  const { demands } = requirementsOf(descriptionOf(model));

  for (const hook of hooks) {
    const { read, values } = rehearse(model, hook, sample);
    const own: string[] = [];
    for (const name of open) {
      const isInTime = demands.has(name) || early.includes(hook);
      const isKept = read.has(name) && values[name] === sample[name];
      if (isInTime && isKept && fills(model, hook, sample, [...own, name])) own.push(name);
    }
    for (const name of own) filled.add(name);
  }
  return filled;
}
