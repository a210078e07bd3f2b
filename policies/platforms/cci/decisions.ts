import { listLongRunningContainers } from '../../kubernetes/pod';
import { perResource } from '../../kubernetes/quantity';
import { aggregate } from '../../kubernetes/requests';
import { covers, findSmallestCovering } from '../catalog';
import type { Fitted } from '../platform';
import type { CciOptions, CciPlacement } from './input';
import { GATE_CPU } from './upgrade';

/** What podfit assumes where CCI's guide is silent or contradicts itself. Each test says whether that affects a pod. */
const DECISIONS: readonly (readonly [string, (placement: Fitted<CciPlacement>, options: CciOptions) => boolean])[] = [
  [
    'cci/v2 objects go straight to CCI, and all others through Kubernetes, which copies limits to missing requests.',
    ({ workload, pod }, options) =>
      options.route === 'auto' &&
      pod.containers.length > 1 &&
      (workload.pod?.containers ?? []).some(({ requests, limits }) =>
        [...limits.keys()].some((key) => !requests.has(key)),
      ),
  ],
  [
    "A sidecar's requests join the sum, as in Kubernetes.",
    ({ pod }) => pod.containers.some(({ role }) => role === 'sidecar'),
  ],
  [
    'Pod-level resources set a minimum for the need, but CCI follows it only if the pod is pinned.',
    ({ need: { terms } }) => terms.cpu.kind === 'pod-level' || terms.memory.kind === 'pod-level',
  ],
  [
    'Containers from the pod-sidecars annotation get no defaults from Kubernetes.',
    ({ input }) => input.added.length > 0,
  ],
  [
    'If no flavor with enough vCPUs has enough memory, the pod gets one with more vCPUs.',
    ({ fit: { userPin, upgrade }, need }, options) =>
      !userPin &&
      (upgrade.flavor?.cpu ?? 0) > (options.catalog.find(({ amounts }) => amounts.cpu >= need.cpu)?.cpu ?? Infinity),
  ],
  [
    `Every upgrade to more than ${GATE_CPU} vCPUs requires the opt-in, even one that memory alone causes.`,
    ({ fit: { userPin, upgrade }, need }) => {
      const flavor =
        upgrade.outcome === 'gated' ? upgrade.withOptIn : upgrade.outcome === 'upgraded' ? upgrade.flavor : undefined;
      if (userPin || flavor === undefined || flavor.cpu <= GATE_CPU) return false;
      return need.cpu === flavor.amounts.cpu || need.cpu <= BigInt(GATE_CPU * 1000);
    },
  ],
  [
    "An upgrade into the 2 vCPU row starts at 4 GiB, as in the vendor's examples. `rounding: table` turns that off.",
    ({ fit: { userPin, upgrade }, need }, options) =>
      !userPin && upgrade.outcome === 'upgraded' && findSmallestCovering(options.catalog, need) !== upgrade.flavor,
  ],
  [
    'A pin must cover the need, not the sum of the limits.',
    ({ fit: { pin }, pod }) =>
      pin?.verdict === 'holds' &&
      !covers(
        pin.flavor.amounts,
        perResource((resource) => aggregate(pod.containers, 'limits', resource)),
      ),
  ],
  ['A pin such as 2_4 means 2.00_4.0.', ({ fit: { pin } }) => pin?.flavor != null && pin.text !== pin.flavor.pin],
  [
    'A pin that lacks only the 1 GiB of memory-reservation is accepted.',
    ({ fit }) => fit.pin?.verdict === 'lacks-reservation',
  ],
  [
    'Zero counts as not stated, and one container with resources is enough.',
    ({ fit, pod }) =>
      fit.refusal === 'no-resources' ||
      (!fit.pin && pod.containers.some(({ requests, limits }) => requests.size + limits.size === 0)),
  ],
  [
    'Init containers other than sidecars do not count toward maxContainers.',
    ({ pod }, options) =>
      pod.containers.length > options.maxContainers && listLongRunningContainers(pod).length < pod.containers.length,
  ],
];

export function listCciDecisions(placement: Fitted<CciPlacement>, options: CciOptions): string[] {
  return DECISIONS.flatMap(([text, applies]) => (applies(placement, options) ? text : []));
}
