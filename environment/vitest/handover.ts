import type { Plan } from '../../src/project/session';

/** The key under which the global setup provides a `Handover` to the workers. */
export const HANDOVER = 'factory-jest';

/** A failure is that of a rerun in watch mode, which the tests report because nothing else can. */
export type Handover = { plan: Plan } | { failure: string };
