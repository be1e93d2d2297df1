import { didYouMean } from '../../support/suggest';
import { isAssociation } from '../definition/declared-association';
import { qualify } from '../definition/factory';
import { parseNames } from '../definition/layer';
import { loadDefinitions, lookUp, register, registry } from '../definition/registry';
import { captureSite } from '../errors/call-site';
import {
  checkCount,
  checkName,
  namesRow,
  SequenceError,
  UnknownSequenceError,
} from '../errors/errors';
import { describe, isPlainObject } from '../values';
import { counterAt, moveCounter, rewindCounters } from './counters';
import { isSequence, parseSequence, type Sequence } from './sequence';

export function addSequence(namespace: string, name: unknown, args: readonly unknown[]): void {
  checkName(name, 'sequence');
  const owner = `defineSequence("${name}")`;
  const { sequence, aliases } = parseSequence(args, ['start', 'aliases'], owner);
  const names = [name, ...parseNames(aliases, `\`aliases\` of ${owner}`)];
  const paths = names.map((each) => qualify(namespace, each));
  register(registry.sequences, 'sequence', paths, { sequence, site: captureSite() });
  sequence.counter = counterAt(paths[0]);
}

/** Gives each sequence within an attribute its path, such as `user.email`. */
export function bindSequences(path: string, value: unknown, depth = 0): void {
  if (isSequence(value)) {
    if (!value.bound) value.counter = counterAt(path);
    value.bound = true;
    registry.inlineSequences.set(path, value);
  } else if (isAssociation(value)) {
    bindSequences(path, value.overrides, depth);
  } else if ((isPlainObject(value) || Array.isArray(value)) && depth < 4) {
    for (const [key, item] of Object.entries(value))
      bindSequences(`${path}.${key}`, item, depth + 1);
  }
}

function inlineSequence(name: string, namespace: string): Sequence | undefined {
  const [owner, ...rest] = name.split('.');
  const factory = lookUp(registry.factories, owner, namespace);
  const path = factory ? ['/' + factory.name, ...rest].join('.') : name;
  return lookUp(registry.inlineSequences, path, namespace);
}

/** A global sequence by its name, or a factory's or trait's own by its path. */
export function findSequence(name: unknown, namespace: string): Sequence {
  loadDefinitions();
  const text = String(name);
  const found =
    lookUp(registry.sequences, text, namespace)?.sequence ?? inlineSequence(text, namespace);
  if (found) return found.global === undefined ? found : findSequence(found.global, namespace);
  const known = [...registry.sequences.keys(), ...registry.inlineSequences.keys()];
  const fix = didYouMean(text, known) || ' Define it with defineSequence().';
  throw new UnknownSequenceError(
    `There is no sequence ${describe(name)}.${fix}${namesRow('known', known)}`,
  );
}

export function generateValues(namespace: string, name: unknown, count: unknown): unknown[] {
  checkCount(count, 'generateList()');
  const sequence = findSequence(name, namespace);
  const get = (_: object, key: string | symbol): never => {
    throw new SequenceError(
      `Sequence "${name}" reads the attribute "${String(key)}", and generate() has no record. ` +
        'Use it through a factory, for example with attributesFor().',
    );
  };
  const noAttributes = new Proxy({}, { get });
  return Array.from({ length: count }, () => sequence.next(noAttributes));
}

export function rewind(namespace: string, name: unknown): void {
  rewindCounters(name === undefined ? undefined : [findSequence(name, namespace).counter]);
}

export function setNextValue(namespace: string, name: unknown, value: unknown): void {
  const { progression, counter } = findSequence(name, namespace);
  const position = progression.positionOf(value);
  if (position !== undefined) return moveCounter(counter, position);
  throw new SequenceError(
    `Sequence "${name}" starts at ${describe(progression.at(0))} and does not reach ` +
      `${describe(value)}. Give a value that it counts through, as it is before formatting.`,
  );
}
