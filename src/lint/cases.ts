import type { LintSettings } from '../config/config';
import { listFactories, type FactoryInfo } from '../factory';
import { namesRow, UnknownFactoryError } from '../factory/errors/errors';
import { factoryNameOf } from '../factory/definition/find-factory';
import { modelNames } from '../factory/definition/find-model';
import { didYouMean } from '../support/suggest';
import type { Finding } from './report';

/** One factory, bare or with one trait. */
export interface Case {
  factory: FactoryInfo;
  traits: [] | [string];
  label: string;
}

/** The part of a finding that says what it is about. */
export function subjectOf({ factory, traits, label }: Case): Omit<Finding, 'message'> {
  const { name, location } = factory;
  return { label, factory: name, trait: traits[0], location: location.file ? location : undefined };
}

function named(factories: FactoryInfo[], names: readonly string[], key: string): FactoryInfo[] {
  return [names].flat().map((name) => {
    const found = factories.find((each) => each.name === name || each.aliases.includes(name));
    if (found) return found;
    const known = factories.map((each) => each.name);
    const isDerived = modelNames().some((model) => [model, factoryNameOf(model)].includes(name));
    const hint =
      didYouMean(String(name), known) || (isDerived ? ' Derived ones are not linted.' : '');
    throw new UnknownFactoryError(
      `Lint cannot ${key === 'only' ? 'try' : 'leave out'} "${name}" (\`${key}\`): ` +
        `no written factory has that name.${hint}${namesRow('known', known)}`,
    );
  });
}

/** What lint tries, in order of definition. */
export function casesOf({ only, except = [], traits = true }: LintSettings): Case[] {
  const all = listFactories();
  const childrenOf = (factory: FactoryInfo) => all.filter(({ parent }) => parent === factory.name);
  const family = (factory: FactoryInfo): FactoryInfo[] => [
    factory,
    ...childrenOf(factory).flatMap(family),
  ];
  // A parent with no model only holds what its children share. It is tried through them.
  const isAbstract = (factory: FactoryInfo) =>
    !factory.model && family(factory).some(({ model }) => model);
  const excepted = named(all, except, 'except');
  const asked = (only ? named(all, only, 'only') : all).flatMap((factory) =>
    isAbstract(factory) ? family(factory) : [factory],
  );
  const chosen = all.filter(
    (factory) => asked.includes(factory) && !excepted.includes(factory) && !isAbstract(factory),
  );
  return chosen.flatMap((factory): Case[] => {
    // A trait is tried where it is written, or else by the heirs of a factory that is not tried.
    const parent = chosen.find(({ name }) => name === factory.parent);
    const written = parent ? factory.ownTraits : factory.writtenTraits;
    return [
      { factory, traits: [], label: factory.name },
      ...(traits ? written : []).map((trait): Case => ({
        factory,
        traits: [trait],
        label: `${factory.name} + ${trait}`,
      })),
    ];
  });
}
