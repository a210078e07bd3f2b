import type { Problem } from '../../util/problem';
import type { Quote } from '../../kubernetes/field-reader';
import { annotationPath, type Workload } from '../../workloads/workload';
import { isSelectedByLabel, readAlibabaInput, type AlibabaInput } from '../alibaba/input';
import { createNodelessInput } from '../common/nodeless';
import { findGpu } from '../features';
import { MetadataReader } from '../../workloads/metadata-reader';
import type { PodScope } from '../platform';
import { splitChoices, isEcsType } from './choices';
import { ECI_LABEL, ECS_KEYS, IGNORE_VARIABLE, PIN, PIN_FORM, SPOT } from './profile';

export interface EciInput extends AlibabaInput {
  /** The sizes that the pin lists, in order of preference. `pin` is the first of them. */
  readonly choices: readonly string[];
  readonly isPreemptible: boolean;
}

/** Reads ECI's annotations and labels, and decides whether the pod goes to ECI and can be sized. */
export function readEciInput(
  workload: Workload,
  quote: Quote,
  scope: PodScope,
  namespaceLabels?: ReadonlyMap<string, string>,
): EciInput {
  const reader = new MetadataReader(quote);
  const selected = isSelectedByLabel(workload, scope, ECI_LABEL, reader, namespaceLabels);
  const own = readAlibabaInput(workload, PIN_FORM, IGNORE_VARIABLE, reader);
  const choices = own.pin === undefined ? [] : splitChoices(own.pin);
  const strategy = reader.read(workload.metadata[0], 'annotations', SPOT);
  const unsized = findUnsizedReason(workload, choices[0], reader);
  return {
    ...createNodelessInput(workload, reader, selected),
    ...own,
    pin: choices[0],
    choices,
    isPreemptible: strategy !== undefined && strategy !== 'NoSpot',
    unsized,
  };
}

function findUnsizedReason(
  workload: Workload,
  choice: string | undefined,
  reader: MetadataReader,
): Problem | undefined {
  const key =
    choice !== undefined && isEcsType(choice)
      ? PIN
      : ECS_KEYS.find((each) => reader.read(workload.metadata[0], 'annotations', each) !== undefined);
  const billed = 'ECI bills it as an ECS instance type, and podfit has no table of those.';
  if (key !== undefined)
    return { message: `it chooses its machine. With ${key}, ${billed}`, path: annotationPath(workload, key) };
  const gpu = findGpu(workload.pod);
  return gpu && { message: `it asks for a GPU. ${billed}`, path: gpu };
}
