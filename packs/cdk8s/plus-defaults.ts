import { listSome } from '../../policies/util/words';
import { getAmount, LIST_NAMES, type Container } from '../../policies/kubernetes/pod';
import { MIB, RESOURCES } from '../../policies/kubernetes/quantity';
import { isFitted } from '../../policies/platforms/platform';
import { listSizingCaveats } from '../../policies/report/summary';
import type { Sizing } from '../../policies/sizing/sizing';
import { sizeWithChanges, type QuantityChange } from '../../policies/sizing/what-if';

/** The requests and limits that cdk8s-plus gives a container with no `resources`. */
const DEFAULTS = { requests: { cpu: 1000n, memory: 512n * MIB }, limits: { cpu: 1500n, memory: 2048n * MIB } };

const QUANTITY_FIELDS = LIST_NAMES.flatMap((list) => RESOURCES.map((resource) => ({ list, resource })));

function hasDefaults(container: Container): boolean {
  return QUANTITY_FIELDS.every(
    ({ list, resource }) => getAmount(container[list], resource) === DEFAULTS[list][resource],
  );
}

/** Returns the notes that cdk8s prints under the flavor table for one workload. */
export function listCdk8sNotes(sizing: Sizing): string[] {
  return [...describePlusDefaults(sizing), ...listSizingCaveats(sizing)];
}

/**
 * Warns when cdk8s-plus's defaults decide the flavor. A rendered object does not show who set its resources, so the
 * defaults are recognised by their values.
 */
function describePlusDefaults(sizing: Sizing): string[] {
  if (!isFitted(sizing)) return [];
  const defaulted = sizing.pod.containers.filter(hasDefaults);
  if (defaulted.length === 0) return [];
  const zeros = defaulted.flatMap((block) =>
    QUANTITY_FIELDS.map((field): QuantityChange => ({ ...field, block, amount: 0n })),
  );
  const [without, within] = [sizeWithChanges(sizing, zeros).fit?.intended, sizing.fit.intended];
  if (without?.cpu === within?.cpu && without?.memoryGiB === within?.memoryGiB) return [];
  return [
    `${sizing.workload.title}: the resources of ${listSome(defaulted.map(({ name }) => name))} decide the flavor, and look ` +
      "like cdk8s-plus's defaults (requests 1000m / 512Mi, limits 1500m / 2048Mi). Give the container its own, " +
      'such as resources: { cpu: { request: Cpu.millis(250) }, memory: { request: Size.mebibytes(512) } }.',
  ];
}
