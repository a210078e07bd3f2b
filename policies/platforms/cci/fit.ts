import type { Container } from '../../kubernetes/pod';
import type { Catalog, Flavor } from './catalog';
import type { Markers } from './markers';
import { needOf, states, type Need } from './need';
import { judgePin, pinnedFlavor, type Pin } from './pin';
import { upgrade, type Upgrade } from './upgrade';

/** How a need and a pin meet the catalog. */
export interface Fit {
  /** What the need comes to with no pin. */
  readonly upgrade: Upgrade;
  /** CCI would not reach that flavor by itself, because it is not documented to read pod-level resources. */
  readonly takesPin: boolean;
  readonly pin: Pin | undefined;
  /** The pin, unless podfit wrote it. */
  readonly userPin: Pin | undefined;
  /** The flavor by the user's pin or else the upgrade. Warnings use it, so podfit's own pin hides none. */
  readonly intended: Flavor | null;
  /** The flavor for the pod as it stands, or the cause of its refusal. */
  readonly granted: Flavor | null;
  readonly refusal: 'no-resources' | 'pin' | 'gated' | 'beyond' | undefined;
}

export function fitOf(need: Need, containers: readonly Container[], markers: Markers, catalog: Catalog): Fit {
  const unpinned = upgrade(need, catalog, markers.hasOptIn);
  const usesPodLevel = need.terms.cpu.kind === 'pod-level' || need.terms.memory.kind === 'pod-level';
  const byContainers = usesPodLevel ? needOf(containers, undefined, markers.reservesMemory) : need;
  const isSeen = statesAny(byContainers);
  const takesPin =
    usesPodLevel && (!isSeen || upgrade(byContainers, catalog, markers.hasOptIn).flavor !== unpinned.flavor);

  const pin = markers.pin === undefined ? undefined : judgePin(markers.pin, need, catalog);
  const userPin = markers.pin === markers.pinned ? undefined : pin;
  const intended = userPin ? pinnedFlavor(userPin) : statesAny(need) ? unpinned.flavor : null;

  let refusal: Fit['refusal'];
  // podfit's own pin never rescues a pod that would be refused without it, except for pod-level resources.
  if (!userPin && !statesAny(need)) refusal = 'no-resources';
  else if (!userPin && unpinned.flavor === null) refusal = unpinned.outcome;
  else if (pin) refusal = pinnedFlavor(pin) === null ? 'pin' : undefined;
  else if (!isSeen) refusal = 'no-resources';
  const granted = refusal ? null : (pin?.flavor ?? intended);
  return { upgrade: unpinned, takesPin, pin, userPin, intended, granted, refusal };
}

function statesAny(need: Need): boolean {
  return states(need, 'cpu') || states(need, 'memory');
}
