import type { Note } from '../../util/note';
import type { Quote } from '../../kubernetes/field-reader';
import { annotationPath, type Workload } from '../../workloads/workload';
import { isSelected, readOwn, type AlibabaArrival } from '../alibaba/arrival';
import { restricted, usesOf } from '../common/unsupported';
import { MetadataReader } from '../../workloads/metadata-reader';
import type { Scope } from '../platform';
import { choicesIn, isEcsType } from './choices';
import { ECI_LABEL, ECS_KEYS, IGNORE_VARIABLE, PIN, PIN_FORM, SPOT } from './profile';

export interface EciArrival extends AlibabaArrival {
  /** The sizes that the pin lists, in order of preference. `pin` is the first of them. */
  readonly choices: readonly string[];
  readonly isPreemptible: boolean;
}

/** Reads ECI's annotations and labels, and decides whether the pod goes to ECI and can be sized. */
export function receive(
  workload: Workload,
  quote: Quote,
  scope: Scope,
  namespaceLabels?: ReadonlyMap<string, string>,
): EciArrival {
  const reader = new MetadataReader(quote);
  const selected = isSelected(workload, scope, ECI_LABEL, reader, namespaceLabels);
  const own = readOwn(workload, PIN_FORM, IGNORE_VARIABLE, reader);
  const choices = own.pin === undefined ? [] : choicesIn(own.pin);
  const strategy = reader.read(workload.metadata[0], 'annotations', SPOT);
  const unsized = whyUnsized(workload, choices[0], reader);
  return {
    ...restricted(workload, reader, selected, ['hostPath', 'hostNetwork']),
    ...own,
    pin: choices[0],
    choices,
    isPreemptible: strategy !== undefined && strategy !== 'NoSpot',
    unsized,
  };
}

function whyUnsized(workload: Workload, choice: string | undefined, reader: MetadataReader): Note | undefined {
  const key =
    choice !== undefined && isEcsType(choice)
      ? PIN
      : ECS_KEYS.find((each) => reader.read(workload.metadata[0], 'annotations', each) !== undefined);
  const billed = 'ECI bills it as an ECS instance type, and podfit has no table of those.';
  if (key !== undefined)
    return { message: `it chooses its machine. With ${key}, ${billed}`, path: annotationPath(workload, key) };
  const [gpu] = usesOf(workload.pod, ['gpu']);
  return gpu && { message: `it asks for a GPU. ${billed}`, path: gpu.path };
}
