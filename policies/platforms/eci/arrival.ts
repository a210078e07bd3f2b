import type { Note } from '../../util/note';
import type { Quote } from '../../kubernetes/field-reader';
import { annotationPath, type Workload } from '../../workloads/workload';
import { isSelected, readOwn, type AlibabaArrival } from '../alibaba/arrival';
import { restricted, usesOf } from '../common/unsupported';
import { MarkerReader } from '../marker-reader';
import type { Scope } from '../platform';
import { choicesIn, isEcsType } from './choices';
import { ECI_LABEL, ECS_KEYS, IGNORE_VARIABLE, PIN, SPOT } from './profile';

export interface EciArrival extends AlibabaArrival {
  /** In order of preference. `pin` is the first. */
  readonly choices: readonly string[];
  readonly isPreemptible: boolean;
}

export function receive(
  workload: Workload,
  quote: Quote,
  scope: Scope,
  namespaceLabels?: ReadonlyMap<string, string>,
): EciArrival {
  const reader = new MarkerReader(quote);
  const selected = isSelected(workload, scope, ECI_LABEL, reader, namespaceLabels);
  const own = readOwn(workload, PIN, IGNORE_VARIABLE, reader);
  const choices = own.pin === undefined ? [] : choicesIn(own.pin);
  const strategy = reader.marker(workload.metadata[0], 'annotations', SPOT);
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

function whyUnsized(workload: Workload, choice: string | undefined, reader: MarkerReader): Note | undefined {
  const key =
    choice !== undefined && isEcsType(choice)
      ? PIN
      : ECS_KEYS.find((each) => reader.marker(workload.metadata[0], 'annotations', each) !== undefined);
  const billed = 'ECI bills it as an ECS instance type, and podfit has no table of those.';
  if (key !== undefined)
    return { message: `it chooses its machine. With ${key}, ${billed}`, path: annotationPath(workload, key) };
  const [gpu] = usesOf(workload.pod, ['gpu']);
  return gpu && { message: `it asks for a GPU. ${billed}`, path: gpu.path };
}
