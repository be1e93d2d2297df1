import { nextStubId } from '../factory/sequence/counters';
import { settle } from '../factory/evaluation/read-attribute';
import { fire } from '../factory/evaluation/hooks';
import type { Strategy } from '../factory/evaluation/evaluation';
import { makeChildren } from './children';
import { construct } from './construct';
import { strategyNamed } from './named';

export const buildStubbed: Strategy = {
  name: 'buildStubbed',
  async: false,
  associations: 'made',
  // A stub promises that nothing reaches the database, whatever an association asks for.
  associated: () => strategyNamed('buildStubbed'),
  *steps(run) {
    yield* settle(run);
    const record = yield* construct(run);
    run.layout.plan.shape.stub(record, nextStubId);
    yield* makeChildren(run);
    yield* fire(run, 'afterStub', record);
    return record;
  },
};
