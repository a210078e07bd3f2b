import type { Report, WorkloadReport } from '../../policies/report/report';
import type { FindingSuggestion } from '../../policies/rules/finding';
import { isFixable } from '../../policies/rules/fixable';
import { formatTitle } from '../../policies/workloads/identity';
import { prefixEditPaths, type PlacedWorkload } from '../../policies/workloads/inventory';
import { getFieldLine } from '../../policies/workloads/place';
import type { ManifestDocument, DocumentText } from '../manifests/document';
import type { InputFile } from '../scan/files';
import type { ScanListener } from '../scan/scan';
import { FileEditor, type TextRegion } from '../manifests/editing/file-editor';
import { mergeSplices } from '../manifests/editing/splices';

/** A change to a file's text, in the form that SARIF uses for a fix. */
export interface TextReplacement {
  readonly region: TextRegion;
  readonly text: string;
}

/** A document that holds workloads, and the editor of its file. */
interface EditableDocument extends DocumentText {
  readonly editor: FileEditor;
}

/** Whether other programs would count this file's lines and columns as podfit does. */
function hasStandardPositions({ source, decoded }: InputFile): boolean {
  return !source.isPipe && decoded !== undefined && decoded.encoding !== 'legacy' && !/\r(?!\n)/.test(decoded.text);
}

function makeWorkloadKey(file: string | undefined, line: number | undefined, title: string): string {
  return `${file ?? ''}\n${line ?? ''}\n${title}`;
}

/**
 * Turns suggestions into text replacements, for the fixes of a SARIF report. It listens to the scan to remember which
 * document each workload came from.
 */
export class ReplacementCollector implements ScanListener {
  /** The document of each workload, by file, line and title. It is null if two workloads have the same key. */
  private readonly documentsByWorkload = new Map<string, { item: PlacedWorkload; document: EditableDocument } | null>();
  private readonly editors = new WeakMap<InputFile, FileEditor | null>();

  readonly onDocument = (
    { start, text }: ManifestDocument,
    items: readonly PlacedWorkload[],
    file: InputFile,
  ): void => {
    if (items.length === 0) return;
    if (!this.editors.has(file))
      this.editors.set(file, hasStandardPositions(file) ? new FileEditor(file.decoded?.text ?? '') : null);
    const editor = this.editors.get(file);
    if (!editor) return;
    const document = { start, text, editor };
    const seen = new Set<string>();
    for (const item of items) {
      const key = makeWorkloadKey(item.place.file, getFieldLine(item), item.workload.title);
      // Two targets may read the same file. That is no duplicate, and it shows in the offsets being equal.
      const other = this.documentsByWorkload.get(key);
      const isDuplicate = seen.has(key) || other === null || (other !== undefined && other.document.start !== start);
      this.documentsByWorkload.set(key, isDuplicate ? null : { item, document });
      seen.add(key);
    }
  };

  /** Returns the replacements of each suggestion that `fix` could apply. Each is relative to the unedited file. */
  computeReplacements({ workloads }: Report): Map<FindingSuggestion, TextReplacement[]> {
    const requestsByDocument = new Map<
      EditableDocument,
      (FindingSuggestion & { readonly suggestion: FindingSuggestion })[]
    >();
    for (const row of workloads) {
      const { item, document } =
        this.documentsByWorkload.get(makeWorkloadKey(row.file, row.line, formatTitle(row))) ?? {};
      if (item === undefined || document === undefined) continue;
      const requests = requestsByDocument.get(document) ?? [];
      for (const suggestion of listFixableSuggestions(row))
        requests.push({ ...suggestion, edits: prefixEditPaths(item, suggestion.edits), suggestion });
      requestsByDocument.set(document, requests);
    }
    const replacements = new Map<FindingSuggestion, TextReplacement[]>();
    for (const [document, requests] of requestsByDocument) {
      const { editor } = document;
      for (const [{ suggestion }, outcome] of editor.editSeparately(document, requests)) {
        if (typeof outcome === 'string' || outcome.length === 0) continue;
        replacements.set(
          suggestion,
          mergeSplices(outcome).map((splice) => ({ region: editor.toRegion(splice), text: splice.text })),
        );
      }
    }
    return replacements;
  }
}

function listFixableSuggestions({ findings }: WorkloadReport): FindingSuggestion[] {
  return findings.flatMap((finding) => finding.waysOut?.filter((suggestion) => isFixable(finding, suggestion)) ?? []);
}
