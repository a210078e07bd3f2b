import { formatPath } from '../../util/path';
import type { Quote } from '../../kubernetes/field-reader';
import { isUnresolved } from '../../kubernetes/field-reader';
import type { Container, Pod } from '../../kubernetes/pod';
import type { Workload } from '../../workloads/workload';
import type { NodelessInput } from '../common/nodeless';
import { hasUnknownLabels, storedValue, type MetadataReader } from '../../workloads/metadata-reader';
import { createPinFormat, PINNED, type PinForm } from '../pin';
import type { Placement, PodScope } from '../platform';

/** What both ACS and ECI read from a workload. */
export interface AlibabaInput extends NodelessInput {
  readonly pin: string | undefined;
  readonly isOwnPin: boolean;
  /** The paths of the containers that an environment variable excludes from the size. */
  readonly ignored: ReadonlySet<string>;
  readonly quote: Quote;
}

export type AlibabaPlacement = Placement<AlibabaInput>;

/**
 * Whether the pod goes to the platform. The label `key` sends it there if it is "true" on the pod, or else on its
 * namespace.
 */
export function isSelectedByLabel(
  workload: Workload,
  scope: PodScope,
  key: string,
  reader: MetadataReader,
  namespaceLabels?: ReadonlyMap<string, string>,
): boolean {
  const [pod] = workload.metadata;
  // If every pod goes to the platform, it does not matter that the label's value is not known yet.
  if (scope === 'all' && isUnresolved(pod.labels[key])) return true;
  const value = reader.read(pod, 'labels', key) ?? namespaceLabels?.get(key);
  return (
    scope === 'all' || value === 'true' || reader.invalid.length > 0 || hasUnknownLabels(workload, reader.unknowns)
  );
}

/**
 * Reads the pin and the excluded containers. A container is excluded if it sets `variable` to true, in any letter case.
 */
export function readAlibabaInput(
  workload: Workload,
  form: PinForm,
  variable: string,
  reader: MetadataReader,
): Omit<AlibabaInput, keyof NodelessInput> {
  const pin = reader.read(workload.metadata[0], 'annotations', form.key, createPinFormat(form));
  const ignored = (workload.pod?.demands?.switches ?? [])
    .filter(({ name, value, path }) => name === variable && reader.string(value, path)?.toLowerCase() === 'true')
    .map(({ container }) => formatPath(container));
  const isOwnPin = pin === storedValue(workload.metadata[0], 'annotations', PINNED);
  return { pin, isOwnPin, ignored: new Set(ignored), quote: reader.quote };
}

export function getBilledContainers({ containers }: Pod, { ignored }: AlibabaInput): readonly Container[] {
  return ignored.size === 0 ? containers : containers.filter(({ path }) => !ignored.has(formatPath(path)));
}
