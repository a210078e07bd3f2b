import type { Edit } from '../../util/edit';
import type { Problem, Suggestion } from '../../util/problem';
import type { Path } from '../../util/path';
import { describeAssumptions, restsOnAssumptions } from '../../sizing/assumptions';
import type { Container } from '../../kubernetes/pod';
import { defiesAutoscaler } from '../../sizing/recommendations';
import type { Sizing } from '../../sizing/sizing';

const isInjected = (container: Container): boolean => container.isInjected;

/**
 * Drops the suggestions that would edit a container that is not in the manifest, such as an injected sidecar, and
 * those that defy a VerticalPodAutoscaler. A suggestion to pin a pod whose size depends on assumed values loses its edits, so that a person checks it first.
 */
export function restrictToManifest(
  notes: readonly Problem[],
  { workload, admitted, options }: Sizing,
): readonly Problem[] {
  if (admitted === null) return notes;
  // An invalid field must be corrected, whatever the autoscaler recommends.
  const hasAutoscaler = options.admissionContext.verticalAutoscaler !== undefined && admitted.problems.length === 0;
  const isUncertain: boolean = restsOnAssumptions(admitted);
  if (!hasAutoscaler && !isUncertain && !admitted.pod.containers.some(isInjected)) return notes;
  const injected = admitted.pod.containers.filter(isInjected);
  const { isImplied, template } = workload.shape;
  const absent: Path[] = [...injected.map(({ path }) => [...path, 'resources']), ...(isImplied ? [template] : [])];
  const isAbsent = ({ path }: Edit): boolean => absent.some((root) => root.every((step, at) => path[at] === step));
  const isPin = ({ path, value }: Edit): boolean => value !== null && path.at(-1) === options.platform.profile.pin?.key;

  const restrict = (suggestion: Suggestion | undefined): Suggestion | undefined => {
    if (suggestion === undefined || suggestion.edits.some(isAbsent)) return undefined;
    if (hasAutoscaler && defiesAutoscaler(suggestion.edits, admitted.pod)) return undefined;
    if (!suggestion.edits.some(isPin) || !isUncertain) return suggestion;
    return { text: `${suggestion.text} (check the size first, because ${describeAssumptions(admitted)})`, edits: [] };
  };
  return notes.map((note): Problem => ({ ...note, suggestions: note.suggestions?.map(restrict) }));
}
