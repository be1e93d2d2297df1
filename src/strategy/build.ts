import { settle, settleAtOnce } from '../factory/evaluation/read-attribute';
import { fire, hasHooks } from '../factory/evaluation/hooks';
import type { Run, Strategy } from '../factory/evaluation/evaluation';
import type { Steps } from '../factory/evaluation/steps';
import { makeChildren } from './children';
import { construct, constructAtOnce } from './construct';
import { strategyNamed } from './named';

export function* buildRecord(run: Run, withChildren: boolean): Steps<object> {
  if (hasHooks(run, 'beforeBuild')) yield* fire(run, 'beforeBuild', undefined);
  yield* settle(run);
  const record = yield* construct(run);
  if (withChildren && run.layout.children.length > 0) yield* makeChildren(run);
  if (hasHooks(run, 'afterBuild')) yield* fire(run, 'afterBuild', record);
  return record;
}

export const build: Strategy = {
  name: 'build',
  async: false,
  associations: 'made',
  associated: (using = 'build') => strategyNamed(using),
  atOnce(run) {
    const { hooks, initializeWith } = run.layout.plan;
    const isSimple = !initializeWith && !hooks.has('beforeBuild') && !hooks.has('afterBuild');
    return isSimple && settleAtOnce(run) ? constructAtOnce(run) : undefined;
  },
  steps: (run) => buildRecord(run, true),
};
