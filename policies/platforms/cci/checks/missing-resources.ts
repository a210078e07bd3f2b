import type { Edit } from '../../../util/edit';
import type { Suggestion } from '../../../util/problem';
import { listSome } from '../../../util/words';
import { RESOURCES } from '../../../kubernetes/quantity';
import { describeFlavor } from '../../describe';
import { isFitted, type PlatformProblem } from '../../platform';
import type { CciOptions, CciPlacement } from '../input';
import { BURST_LABEL } from '../keys';

/** Reports a pod that CCI refuses because no container sets CPU or memory and the pod has no pin. */
export function checkMissingResources(placement: CciPlacement, { catalog }: CciOptions): PlatformProblem[] {
  if (!isFitted(placement) || placement.fit.refusal !== 'no-resources') return [];
  const { workload, fit, pod, apply } = placement;
  const regular = pod.containers.filter(({ role }) => role === 'regular');
  if (fit.intended !== null) {
    const byPodfit = apply !== 'off' ? ' podfit fix, the Pulumi pack and the cdk8s aspect add that pin.' : '';
    const message =
      `${workload.title} states resources only at pod level, which CCI does not count: ` +
      `it refuses the pod without a pin to ${describeFlavor(fit.intended)}.${byPodfit}`;
    return [{ message, path: [...pod.path, 'resources'], suggestions: [{ pinTo: fit.intended }] }];
  }
  const names = listSome(regular.map(({ name }) => name));
  return [
    {
      message: `${workload.title} has no pin and no container (${names}) states CPU or memory, so CCI refuses it.`,
      path: [...(regular[0]?.path ?? pod.path), 'resources'],
      suggestions: [catalog[0] && { state: RESOURCES, from: catalog[0] }, suggestKeepingOffCci(placement)],
    },
  ];
}

function suggestKeepingOffCci({ input: { route }, workload: { metadata } }: CciPlacement): Suggestion | undefined {
  if (route === 'direct') return undefined;
  const edit: Edit = { path: [...metadata[0].path, 'labels', BURST_LABEL], value: 'off' };
  return { text: `if it is not meant for CCI, give the pod the label ${BURST_LABEL}: "off"`, edits: [edit] };
}
