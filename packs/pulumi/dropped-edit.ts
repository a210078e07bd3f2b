import type { Edit } from '../../policies/util/edit';
import type { JsonObject } from '../../policies/util/json';
import { formatPath } from '../../policies/util/path';
import { UNKNOWN } from '../../policies/kubernetes/field-reader';
import type { Sizing } from '../../policies/sizing/sizing';
import { annotationPath, type Workload } from '../../policies/workloads/workload';
import { DROPPED_EDIT, type PackProblem } from './pack-rules';
import { readPath } from './snapshot';

// When Pulumi replaces a resource, it creates the new one from the program's inputs, without the remediation. Under
// `replaceOnChanges` that never ends: the edit is a change, the change is a replace, and the replace drops the edit.

/** What the remediation did with one resource. */
export interface Remediation {
  readonly edits: readonly Edit[];
  /** The edits were not made, because the resource has `deleteBeforeReplace`. */
  readonly isWithheld: boolean;
}

/** Reports a workload whose outputs lack one of the `edits` that the remediation made to its inputs. */
export function findDroppedEdit(
  workload: Workload,
  edits: readonly Edit[],
  outputs: JsonObject,
): PackProblem | undefined {
  // A preview has no outputs while the provider's own inputs are unknown.
  if (!('kind' in outputs)) return undefined;
  const isKept = ({ path, value }: Edit): boolean => {
    const deployed = readPath(outputs, path);
    return deployed === UNKNOWN || (deployed ?? null) === value;
  };
  if (edits.every(isKept)) return undefined;
  const path = annotationPath(workload, 'podfit/apply');
  return {
    rule: DROPPED_EDIT,
    message:
      `${workload.title} is deployed without the flavor that podfit wrote. Pulumi drops a remediation when it replaces ` +
      "a resource, or when --target leaves it out. If its replaceOnChanges covers the pod's annotations, every `up` replaces it.",
    suggestions: [
      { text: 'write the flavor with podfitTransform, which survives a replace', edits: [] },
      { text: `add podfit/apply: "off" to ${formatPath(path.slice(0, -1))}`, edits: [{ path, value: 'off' }] },
    ],
  };
}

/** Lists what the table should say about the remediation of a workload. */
export function listRemediationNotes({ workload, fit, flavor, options }: Sizing, remediation: Remediation): string[] {
  if (remediation.edits.length === 0) return [];
  if (remediation.isWithheld) {
    const cause = 'with deleteBeforeReplace an edit could cause an outage on every `up`';
    return [`${workload.title}: The flavor is not written, because ${cause}. Use podfitTransform.`];
  }
  const { pin } = options.platform.profile;
  if (!pin || flavor === null || !fit?.takesPin || !fit.pin || fit.userPin) return [];
  const owner = workload.shape.copies === 'one' ? 'the Pod' : 'the pod template';
  return [
    `warning: ${workload.title} depends on the pin that podfit adds, and Pulumi creates a replaced ${workload.kind} without it. ` +
      `Give ${owner} its own: ${pin.key}: "${flavor.pin}". Or use podfitTransform.`,
  ];
}
