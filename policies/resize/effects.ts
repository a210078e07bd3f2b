import { getAmount, LIST_NAMES, type Container, type ListName, type Pod } from '../kubernetes/pod';
import { formatQuantity, RESOURCES, roundUp, type Quantity, type ResourceName } from '../kubernetes/quantity';
import { aggregate } from '../kubernetes/requests';
import { restartsOnResize, type Resize } from './resize';

/** A change to one request or limit. The values are written as in a manifest, and null means not set. */
export interface ResizedQuantity {
  readonly list: ListName;
  readonly resource: ResourceName;
  readonly from: string | null;
  readonly to: string | null;
  /** The container has no limit of its own, so the pod-level limit applies to it. */
  readonly inherited: boolean;
}

export interface ContainerEffect {
  readonly name: string;
  /** `next-start` is for a container that is not running, and gets the new values when it starts. */
  readonly action: 'unchanged' | 'resized' | 'restarted' | 'next-start';
  readonly changes: readonly ResizedQuantity[];
  readonly why: string;
}

/** One cgroup limit that the kubelet sets during a resize. */
export interface CgroupStep {
  readonly resource: ResourceName;
  /** Null for the pod's own cgroup. */
  readonly container: string | null;
  readonly from: string | null;
  readonly to: string | null;
}

/** Zero means not set. */
type AmountChange = readonly [from: Quantity, to: Quantity];

export function formatIfSet(amount: Quantity | undefined, resource: string): string | null {
  return amount === undefined || amount === 0n ? null : formatQuantity(amount, resource);
}

function getAmountChange(
  { before, after }: Resize,
  [old, wanted]: readonly [Container, Container],
  list: ListName,
  resource: ResourceName,
): AmountChange {
  const getEffective = (container: Container, { podLevel }: Pod): Quantity =>
    roundUp(
      getAmount(container[list], resource) || (list === 'limits' ? getAmount(podLevel?.limits, resource) : 0n),
      resource,
    );
  return [getEffective(old, before), getEffective(wanted, after)];
}

function isTighter([from, to]: AmountChange): boolean {
  return to !== 0n && (from === 0n || to < from);
}

/** Predicts what the kubelet does to each container, in spec order. */
export function predictContainerEffects(resize: Resize): ContainerEffect[] {
  return resize.pairs.map((pair) => {
    const [, container] = pair;
    const { name, role } = container;
    const changes = RESOURCES.flatMap((resource) =>
      LIST_NAMES.flatMap((list) => {
        const [from, to] = getAmountChange(resize, pair, list, resource);
        const inherited = list === 'limits' && to !== 0n && getAmount(container.limits, resource) === 0n;
        return from === to
          ? []
          : { list, resource, from: formatIfSet(from, resource), to: formatIfSet(to, resource), inherited };
      }),
    );
    const effect = (action: ContainerEffect['action'], why: string): ContainerEffect => ({
      name,
      action,
      changes,
      why,
    });
    if (changes.length === 0) return effect('unchanged', 'its requests and limits do not change');
    const state = resize.status?.containers.get(name)?.state ?? (role === 'init' ? 'stopped' : 'running');
    if (state === 'stopped') return effect('next-start', 'it is not running');
    const changed = RESOURCES.filter((resource) => changes.some((change) => change.resource === resource));
    const restarting = role === 'init' ? [] : changed.filter((resource) => restartsOnResize(container, resource));
    return restarting.length > 0
      ? effect('restarted', `its resizePolicy for ${restarting.join(' and ')} is RestartContainer`)
      : effect('resized', `its resizePolicy for ${changed.join(' and ')} is NotRequired`);
  });
}

/** The pod's cgroup has a limit only if the pod level sets one, or if every container does. */
function computePodCgroupLimit({ podLevel, containers }: Pod, resource: ResourceName): Quantity {
  const isBounded = containers.every(({ limits }) => getAmount(limits, resource) > 0n);
  return getAmount(podLevel?.limits, resource) || (isBounded ? aggregate(containers, 'limits', resource) : 0n);
}

/**
 * Lists the limit changes in the kubelet's order. Memory goes before CPU. The pod's limit is raised first or lowered
 * last, and containers that shrink go before those that grow.
 */
export function listCgroupSteps(resize: Resize, effects: readonly ContainerEffect[]): CgroupStep[] {
  return (['memory', 'cpu'] as const).flatMap((resource) => {
    const changes = resize.pairs
      .filter((_, index) => effects[index]?.action !== 'next-start')
      .map((pair): [string | null, AmountChange] => [pair[0].name, getAmountChange(resize, pair, 'limits', resource)]);
    const containerChanges = [
      ...changes.filter(([, amounts]) => isTighter(amounts)),
      ...changes.filter(([, amounts]) => !isTighter(amounts)),
    ];
    const podChange: [null, AmountChange] = [
      null,
      [computePodCgroupLimit(resize.before, resource), computePodCgroupLimit(resize.after, resource)],
    ];
    return (isTighter(podChange[1]) ? [...containerChanges, podChange] : [podChange, ...containerChanges])
      .filter(([, [from, to]]) => from !== to)
      .map(([container, [from, to]]) => ({
        resource,
        container,
        from: formatIfSet(from, resource),
        to: formatIfSet(to, resource),
      }));
  });
}

/** Describes what can still go wrong after the API server accepts the resize. */
export function listResizeRisks(resize: Resize, effects: readonly ContainerEffect[]): string[] {
  const { cluster, pairs, before, after, isStatic } = resize;
  const whileRunning = cluster.can.kubeletChecksMemoryUse
    ? 'The kubelet holds off while use is above it, but that check is best effort: an OOM kill remains possible.'
    : `Kubernetes ${cluster.version} does not guard against use above it: the resize can stall or end in an OOM kill.`;
  const lowered = pairs.flatMap((pair, index) => {
    const amounts = getAmountChange(resize, pair, 'limits', 'memory');
    const action = effects[index]?.action;
    if (!isTighter(amounts) || action === 'next-start') return [];
    const outcome = action === 'restarted' ? 'It is OOM-killed after the restart if it needs more.' : whileRunning;
    return `The memory limit of ${pair[0].name} is lowered to ${formatQuantity(amounts[1], 'memory')}. ${outcome}`;
  });
  const podChange: AmountChange = [
    getAmount(before.podLevel?.limits, 'memory'),
    getAmount(after.podLevel?.limits, 'memory'),
  ];
  const hasClaims = !cluster.can.resizeWithClaims && before.containers.some((container) => container.hasClaims);
  return [
    lowered,
    isTighter(podChange)
      ? `The pod-level memory limit is lowered to ${formatQuantity(podChange[1], 'memory')}. ${whileRunning}`
      : [],
    isStatic ? 'The kubelet ignores a resize of a static pod.' : [],
    hasClaims ? `Kubernetes ${cluster.version} may refuse to resize a pod whose containers have resource claims.` : [],
  ].flat();
}
