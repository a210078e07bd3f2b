import type { Edit } from '../../basics/edit';
import { covers, type Flavor } from './catalog';
import { PIN, PINNED, SIZE } from './keys';
import { perResource } from '../../kubernetes/quantity';
import { aggregate } from '../../kubernetes/requests';
import type { Path } from '../../basics/path';
import { isFitted, type Fitted, type Sizing } from '../../sizing/sizing';
import type { Workload } from '../../workloads/read-workload';

/** What podfit's annotations should be. Undefined stands for absent. */
export interface Plan {
  readonly size: string | undefined;
  readonly pin: string | undefined;
}

export function annotationPath({ metadata: [pod] }: Workload, key: string): Path {
  return [...pod.path, 'annotations', key];
}

/** A Job's template is immutable, and under Pulumi an edited Job would run again on every `up`. */
export function isEditable({ workload: { shape }, config }: Sizing): boolean {
  return config.apply !== 'off' && !(shape.group === 'batch' && shape.kind === 'Job');
}

/** The flavor rests on a pin, which podfit will not write here. */
export function lacksPin(sizing: Sizing): boolean {
  return isFitted(sizing) && sizing.fit.takesPin && sizing.fit.userPin === undefined && !isEditable(sizing);
}

/** Undefined where podfit leaves the pod alone. */
export function planFor(sizing: Sizing): Plan | undefined {
  if (!isFitted(sizing) || !isEditable(sizing) || sizing.hasTooManyContainers) return undefined;
  const { userPin, intended, takesPin, upgrade } = sizing.fit;
  if (userPin !== undefined || intended === null) return undefined;
  if (upgrade.outcome === 'exact' && !takesPin) return { size: undefined, pin: undefined };
  const pins = takesPin || (sizing.config.apply === 'pin' && riskOfPin(sizing, intended) === undefined);
  const text = intended.pin;
  return { size: text, pin: pins ? text : undefined };
}

/** What in the manifest shows that a pin to this flavor might get the pod refused. */
export function riskOfPin({ workload: { markers }, pod }: Fitted, flavor: Flavor): string | undefined {
  if (markers.mesh !== undefined) return `${markers.mesh} adds a container that the manifest does not show`;
  if (markers.reservesMemory) return 'CCI does not document how memory-reservation combines with a pin';
  const limits = perResource((resource) => aggregate(pod.containers, 'limits', resource));
  return covers(flavor.amounts, limits) ? undefined : 'the summed limits are above the flavor';
}

export function editsFor(workload: Workload, plan: Plan): Edit[] {
  const edits: Edit[] = [];
  const bring = (key: string, present: string | undefined, wanted: string | undefined): void => {
    if (present !== wanted) edits.push({ path: annotationPath(workload, key), value: wanted ?? null });
  };
  bring(SIZE, workload.markers.size, plan.size);
  bring(PIN, workload.markers.pin, plan.pin);
  bring(PINNED, workload.markers.pinned, plan.pin);
  return edits;
}
