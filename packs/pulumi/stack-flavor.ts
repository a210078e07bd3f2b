import { listSome } from '../../policies/util/words';
import { describeFlavor } from '../../policies/platforms/describe';
import { pinnedFlavor } from '../../policies/rules/pinned-flavor';
import type { Sizing } from '../../policies/sizing/sizing';
import { STACK_FLAVOR, type PackProblem } from './pack-rules';

const CAUSE = "podfit's edit is based only on the resource and the setting clusterObjects.";
const SUGGESTION = 'add those objects to clusterObjects';

/**
 * Reports a workload whose flavor changes because of the stack's own LimitRanges, Namespaces or RuntimeClasses. The
 * remediation sees one resource at a time, so it sized the workload `alone`, without them.
 */
export function findStackFlavorChange(alone: Sizing, inStack: Sizing): PackProblem | undefined {
  const { workload, fit, options } = inStack;
  const [before, after] = [alone.fit?.intended, fit?.intended];
  if (!fit || !after || (before?.cpu === after.cpu && before.memoryGiB === after.memoryGiB)) return undefined;
  const gets = `${workload.title} takes ${describeFlavor(after)} with this stack's ${describeStackObjects(alone, inStack)}`;
  const report = (rule: string, cause: string): PackProblem => ({
    rule,
    message: `${cause} ${CAUSE}`,
    suggestions: [{ text: SUGGESTION, edits: [] }],
  });
  if (fit.refusal === 'pin' && fit.pin?.flavor && !fit.userPin) {
    const pinned = `podfit pinned it to ${describeFlavor(fit.pin.flavor)}`;
    return report(pinnedFlavor.id, `${gets}, but ${pinned}, so ${options.platform.profile.name} refuses it.`);
  }
  return report(STACK_FLAVOR, `${gets}, and ${before ? describeFlavor(before) : 'no flavor'} without.`);
}

function describeStackObjects(
  { options: { admissionContext: given } }: Sizing,
  { workload, pod, options }: Sizing,
): string {
  const { limitRanges, namespace, runtimeClasses } = options.admissionContext;
  const named = runtimeClasses.filter(({ name }) => name === workload.pod?.traits?.runtimeClass);
  const known = new Set<unknown>([...given.limitRanges, ...given.runtimeClasses]);
  const titles = [...limitRanges, ...named].flatMap((object) => (known.has(object) ? [] : object.title));
  const hasInjected = pod?.containers.some(({ injection }) => injection) === true;
  const isLabelled = namespace !== given.namespace && (titles.length === 0 || hasInjected);
  return listSome([...(isLabelled ? [`Namespace ${workload.namespace ?? ''}`] : []), ...titles]);
}
