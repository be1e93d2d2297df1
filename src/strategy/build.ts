import type { Evaluation, Strategy } from '../factory/evaluation/evaluation';
import { fire, hasHooks } from '../factory/evaluation/hooks';
import { settleAtOnce } from '../factory/evaluation/read-attribute';
import type { Steps } from '../factory/evaluation/steps';
import { makeChildren } from './children';
import { construct, constructAtOnce } from './construct';
import { settleValues } from './derived';
import { strategyNamed } from './named';

export function* buildRecord(evaluation: Evaluation, withChildren: boolean): Steps<object> {
  if (hasHooks(evaluation, 'beforeBuild')) yield* fire(evaluation, 'beforeBuild', undefined);
  yield* settleValues(evaluation);
  const record = yield* construct(evaluation);
  if (withChildren && evaluation.attributeList.children.length > 0) yield* makeChildren(evaluation);
  if (hasHooks(evaluation, 'afterBuild')) yield* fire(evaluation, 'afterBuild', record);
  return record;
}

export const build: Strategy = {
  name: 'build',
  async: false,
  associations: 'made',
  associated: (using = 'build') => strategyNamed(using),
  atOnce(evaluation) {
    const { hooks, initializeWith } = evaluation.compiled;
    const isSimple = !initializeWith && !hooks.has('beforeBuild') && !hooks.has('afterBuild');
    return isSimple && settleAtOnce(evaluation) ? constructAtOnce(evaluation) : undefined;
  },
  steps: (evaluation) => buildRecord(evaluation, true),
};
