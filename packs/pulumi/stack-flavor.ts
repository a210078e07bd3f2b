import { listSome } from '../../policies/util/words';
import { describeFlavor } from '../../policies/platforms/describe';
import { pinnedFlavor } from '../../policies/rules/pinned-flavor';
import { describeAssumptions, restsOnAssumptions } from '../../policies/sizing/assumptions';
import { planFlavorEdits } from '../../policies/sizing/edits';
import type { Sizing } from '../../policies/sizing/sizing';
import { STACK_FLAVOR, type PackProblem } from './pack-rules';

const CAUSE = "podfit's edit is based only on the resource and the setting clusterObjects.";
const SUGGESTION = 'add those objects to clusterObjects';

/**
 * Reports a workload whose flavor changes because of the stack's own objects, such as a LimitRange. The
 * remediation sees one resource at a time, so it sized the workload `alone`, without them.
 */
export function findStackFlavorChange(alone: Sizing, inStack: Sizing): PackProblem | undefined {
  const { workload, fit, options } = inStack;
  const [before, after] = [alone.fit?.intended, fit?.intended];
  if (!fit || !after) return undefined;
  if (before?.cpu === after.cpu && before.memoryGiB === after.memoryGiB) return findUnsafeEdit(alone, inStack);
  const gets = `${workload.title} takes ${describeFlavor(after)} with this stack's ${describeStackObjects(alone, inStack)}`;
  if (fit.refusal === 'pin' && fit.pin?.flavor && !fit.userPin) {
    const pinned = `podfit pinned it to ${describeFlavor(fit.pin.flavor)}`;
    return report(pinnedFlavor.id, `${gets}, but ${pinned}, so ${options.platform.profile.name} refuses it.`);
  }
  return report(STACK_FLAVOR, `${gets}, and ${before ? describeFlavor(before) : 'no flavor'} without.`);
}

/** Reports an annotation that the remediation would not have written, had it known that the pod can grow. */
function findUnsafeEdit(alone: Sizing, inStack: Sizing): PackProblem | undefined {
  const { admitted, workload } = inStack;
  if (restsOnAssumptions(alone.admitted) || !restsOnAssumptions(admitted)) return undefined;
  if (!planFlavorEdits(inStack).some(({ value }) => value === null)) return undefined;
  const cause = `with this stack's ${describeStackObjects(alone, inStack)}, ${describeAssumptions(admitted)}`;
  return report(STACK_FLAVOR, `podfit wrote a flavor on ${workload.title}, which it can outgrow: ${cause}.`);
}

function report(rule: string, cause: string): PackProblem {
  return { rule, message: `${cause} ${CAUSE}`, suggestions: [{ text: SUGGESTION, edits: [] }] };
}

function describeStackObjects(
  { options: { admissionContext: given } }: Sizing,
  { workload, pod, admitted, options }: Sizing,
): string {
  const { limitRanges, namespace, runtimeClasses, sidecarSets, verticalAutoscaler } = options.admissionContext;
  const named = runtimeClasses.filter(({ name }) => name === workload.pod?.traits?.runtimeClass);
  const known = new Set<unknown>([...given.limitRanges, ...given.runtimeClasses, ...given.sidecarSets]);
  const autoscaler = given.verticalAutoscaler ? [] : (verticalAutoscaler ?? []);
  const selecting = sidecarSets.filter(({ title }) =>
    admitted?.unknownSidecars.some(({ cause }) => cause.includes(title)),
  );
  const titles = [limitRanges, named, selecting, autoscaler]
    .flat()
    .flatMap((object) => (known.has(object) ? [] : object.title));
  const hasInjected = pod?.containers.some(({ injection }) => injection) === true;
  const isLabelled = namespace !== given.namespace && (titles.length === 0 || hasInjected);
  return listSome([...(isLabelled ? [`Namespace ${workload.namespace ?? ''}`] : []), ...titles]);
}
