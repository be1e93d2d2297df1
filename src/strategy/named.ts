import { namesRow, UnknownStrategyError } from '../factory/errors/errors';
import { registry } from '../factory/definition/registry';
import type { Strategy } from '../factory/evaluation/evaluation';
import { didYouMean } from '../support/suggest';
import { attributesFor } from './attributes-for';
import { build } from './build';
import { buildStubbed } from './build-stubbed';
import { create } from './create';
import { paramsFor } from './params-for';

let builtIns: Map<string, Strategy> | undefined;

export function builtInStrategy(name: string, others: Iterable<string> = []): Strategy {
  builtIns ??= new Map(
    [create, build, buildStubbed, attributesFor, paramsFor].map((each) => [each.name, each]),
  );
  const strategy = builtIns.get(name);
  if (strategy) return strategy;
  const known = [...builtIns.keys(), ...others];
  throw new UnknownStrategyError(
    `There is no strategy "${name}".${didYouMean(String(name), known)}${namesRow('known', known)}`,
  );
}

/** The strategy in force under a name: a custom one may have replaced the built-in. */
export function strategyNamed(name: string): Strategy {
  const { strategies } = registry;
  if (strategies.size === 0) return builtInStrategy(name);
  return strategies.get(name) ?? builtInStrategy(name, strategies.keys());
}
