import type { Edit } from '../../util/edit';
import type { Note, WayOut } from '../../util/note';
import type { Path } from '../../util/path';
import { describeAssumptions, restsOnAssumptions } from '../../sizing/assumptions';
import type { Container } from '../../kubernetes/pod';
import type { Sizing } from '../../sizing/sizing';

const isInjected = (container: Container): boolean => container.isInjected;

/**
 * Drops the suggestions that would edit a container that is not in the manifest, such as an injected sidecar. A
 * suggestion to pin a pod whose size depends on assumed values loses its edits, so that a person checks it first.
 */
export function withinReach(notes: readonly Note[], { workload, admitted, options }: Sizing): readonly Note[] {
  if (admitted === null || (!admitted.remarks.doubt && !admitted.pod.containers.some(isInjected))) return notes;
  const injected = admitted.pod.containers.filter(isInjected);
  const { isImplied, template } = workload.shape;
  const absent: Path[] = [...injected.map(({ path }) => [...path, 'resources']), ...(isImplied ? [template] : [])];
  const isAbsent = ({ path }: Edit): boolean => absent.some((root) => root.every((step, at) => path[at] === step));
  const isPin = ({ path, value }: Edit): boolean => value !== null && path.at(-1) === options.platform.profile.pin?.key;

  const vet = (way: WayOut | undefined): WayOut | undefined => {
    if (way === undefined || way.edits.some(isAbsent)) return undefined;
    if (!way.edits.some(isPin) || !restsOnAssumptions(admitted)) return way;
    return { text: `${way.text} (check the size first, because ${describeAssumptions(admitted)})`, edits: [] };
  };
  return notes.map((note): Note => ({ ...note, waysOut: note.waysOut?.map(vet) }));
}
