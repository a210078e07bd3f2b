import { skipFlavor, skipSuggestions, type WorkloadFix } from '../../policies/fix/workload-fix';
import { prefixEditPaths } from '../../policies/workloads/inventory';
import type { DocumentText } from '../manifests/document';
import type { FileEditor } from '../manifests/editing/file-editor';
import type { Splice } from '../manifests/editing/splices';

/** A workload's fix, with the changes to the file's text that write it. */
export interface SplicedFix {
  readonly fix: WorkloadFix;
  readonly splices: readonly Splice[];
}

/**
 * Turns the planned fixes of one document's workloads into splices. What the editor cannot write is marked as skipped.
 * A workload whose suggestions cannot be written is tried again with only its flavor.
 */
export function fixDocument(editor: FileEditor, document: DocumentText, fixes: readonly WorkloadFix[]): SplicedFix[] {
  const requests = fixes.map((fix) => ({ fix, edits: prefixEditPaths(fix.item, fix.edits) }));
  const results = editor.editTogether(
    document,
    requests.filter(({ edits }) => edits.length > 0),
  );
  const fallbacks = requests.map((request) => {
    const [{ fix }, result] = [request, results.get(request)];
    return typeof result === 'string' && fix.applied.length > 0 ? skipSuggestions(fix, result) : fix;
  });
  if (fallbacks.some((fix, index) => fix !== fixes[index])) return fixDocument(editor, document, fallbacks);
  return requests.map((request) => {
    const [{ fix }, result = []] = [request, results.get(request)];
    return typeof result === 'string'
      ? { fix: skipFlavor(fix, result, describeManualEdit(fix)), splices: [] }
      : { fix, splices: result };
  });
}

function describeManualEdit({ flavorEdits }: WorkloadFix): string {
  const steps = flavorEdits.map(({ path, value }) =>
    value === null ? `remove ${String(path.at(-1))}` : `set ${String(path.at(-1))}: "${value}"`,
  );
  return `In its pod's annotations, ${steps.join(', ')}.`;
}
