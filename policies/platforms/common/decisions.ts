import type { PlatformInput } from '../platform';
import type { PlatformDecision } from './base';
import { hasPodLevel } from './checks';

/** What podfit assumes on every platform but CCI, because no vendor's page on sizes covers these cases. */
export const COMMON_DECISIONS: readonly PlatformDecision<PlatformInput>[] = [
  [
    'A sidecar counts as in Kubernetes: in the sum, and beside later init containers.',
    ({ pod }) => pod.containers.some(({ role }) => role === 'sidecar'),
  ],
  [
    'Pod-level resources do not count: the size comes from the containers.',
    ({ workload }) => hasPodLevel(workload.pod),
  ],
];
