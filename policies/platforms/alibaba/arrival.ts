import { formatPath } from '../../util/path';
import type { Quote } from '../../kubernetes/field-reader';
import { isOpen } from '../../kubernetes/field-reader';
import type { Container, Pod } from '../../kubernetes/pod';
import type { Workload } from '../../workloads/workload';
import type { RestrictedArrival } from '../common/unsupported';
import { hasUnknownLabels, storedValue, type MetadataReader } from '../../workloads/metadata-reader';
import { pinFormat, PINNED, type PinForm } from '../pin';
import type { Placement, Scope } from '../platform';

/** What ACS and ECI read alike. */
export interface AlibabaArrival extends RestrictedArrival {
  readonly pin: string | undefined;
  readonly isOwnPin: boolean;
  /** The paths of the containers that ask to be left out of the size. */
  readonly ignored: ReadonlySet<string>;
  readonly quote: Quote;
}

export type OnAlibaba = Placement<AlibabaArrival>;

/** The label, where it is "true" on the pod or else on its namespace, sends the pod to the platform. */
export function isSelected(
  workload: Workload,
  scope: Scope,
  key: string,
  reader: MetadataReader,
  namespaceLabels?: ReadonlyMap<string, string>,
): boolean {
  const [pod] = workload.metadata;
  // Where every pod goes there, a value that is not known yet changes nothing.
  if (scope === 'all' && isOpen(pod.labels[key])) return true;
  const value = reader.read(pod, 'labels', key) ?? namespaceLabels?.get(key);
  return (
    scope === 'all' || value === 'true' || reader.invalid.length > 0 || hasUnknownLabels(workload, reader.unknowns)
  );
}

/** `variable` is the one that leaves a container out where it is true, in any letter case. */
export function readOwn(
  workload: Workload,
  form: PinForm,
  variable: string,
  reader: MetadataReader,
): Omit<AlibabaArrival, keyof RestrictedArrival> {
  const pin = reader.read(workload.metadata[0], 'annotations', form.key, pinFormat(form));
  const ignored = (workload.pod?.demands?.switches ?? [])
    .filter(({ name, value, path }) => name === variable && reader.string(value, path)?.toLowerCase() === 'true')
    .map(({ container }) => formatPath(container));
  const isOwnPin = pin === storedValue(workload.metadata[0], 'annotations', PINNED);
  return { pin, isOwnPin, ignored: new Set(ignored), quote: reader.quote };
}

export function countedIn({ containers }: Pod, { ignored }: AlibabaArrival): readonly Container[] {
  return ignored.size === 0 ? containers : containers.filter(({ path }) => !ignored.has(formatPath(path)));
}
