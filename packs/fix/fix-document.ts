import type { Edit } from '../../policies/util/edit';
import { untaken, type Mend } from '../../policies/fix/mend';
import { rootedEdits, type PlacedWorkload } from '../../policies/workloads/inventory';
import type { Part } from '../manifests/document';
import type { FileEditor } from '../manifests/editing/file-editor';
import type { Splice } from '../manifests/editing/splices';

/** What is to be written for one workload. */
export interface Wanted {
  readonly item: PlacedWorkload;
  /** For the workload as it is written. */
  readonly flavorEdits: readonly Edit[];
  readonly mend: Mend | undefined;
}

/** What became of it. */
export interface Done extends Pick<Wanted, 'item' | 'mend'> {
  readonly splices: readonly Splice[];
  /** Why not even its flavor is written. */
  readonly declined?: string;
  /** The edit may be wrong, so it is not one to make by hand either. */
  readonly needsRender?: boolean;
}

/** Nothing is written for it. */
export function leftAlone({ item, flavorEdits, mend }: Wanted, reason: string): Done {
  return {
    item,
    mend: mend && { ...untaken(mend, reason), item, edits: flavorEdits },
    splices: [],
    declined: flavorEdits.length > 0 ? reason : undefined,
    needsRender: true,
  };
}

/** A workload whose ways out cannot be written may still take its flavor. */
export function fixDocument(editor: FileEditor, document: Part, wanted: readonly Wanted[]): Done[] {
  const requests = wanted.map((each) => ({
    ...each,
    edits: rootedEdits(each.item, each.mend?.edits ?? each.flavorEdits),
  }));
  const outcomes = editor.together(
    document,
    requests.filter(({ edits }) => edits.length > 0),
  );
  const fallbacks = requests.map((request) => {
    const [{ item, flavorEdits, mend }, reason] = [request, outcomes.get(request)];
    if (typeof reason !== 'string' || !mend?.taken.length) return request;
    return { item, flavorEdits, mend: { ...untaken(mend, reason), item, edits: flavorEdits } };
  });
  if (fallbacks.some((each, index) => each !== requests[index])) return fixDocument(editor, document, fallbacks);
  return requests.map((request) => {
    const [{ item, mend }, outcome = []] = [request, outcomes.get(request)];
    return typeof outcome === 'string'
      ? { item, mend, splices: [], declined: outcome }
      : { item, mend, splices: outcome };
  });
}
