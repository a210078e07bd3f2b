import type { Arrival } from '../platform';
import type { Decision } from './base';
import { hasPodLevel } from './notes';

/** What podfit assumes on every platform but CCI, because no vendor's page on sizes covers these cases. */
export const COMMON_DECISIONS: readonly Decision<Arrival>[] = [
  [
    'A sidecar counts as in Kubernetes: in the sum, and beside later init containers.',
    ({ pod }) => pod.containers.some(({ role }) => role === 'sidecar'),
  ],
  [
    'Pod-level resources do not count: the size comes from the containers.',
    ({ workload }) => hasPodLevel(workload.pod),
  ],
];
