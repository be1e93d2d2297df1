// What Vitest loads first in a worker. The runners come after fast loading is on, so that this
// package takes that route too.
import { inject } from 'vitest';
import { startFastLoading } from '../fast-loading/node.js';
import { HANDOVER, type Handover } from './handover.js';

const handover = inject(HANDOVER as never) as Handover | undefined;
if (handover && 'plan' in handover && handover.plan.fastLoading)
  startFastLoading(handover.plan.site.cacheDir);

export default (await import('./runners.mjs')).default;
