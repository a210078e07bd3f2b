import type { Report, WorkloadReport } from '../../policies/report/report';
import type { FindingWayOut } from '../../policies/rules/finding';
import { isFixable } from '../../policies/rules/fixable';
import { titleOf } from '../../policies/workloads/identity';
import { rootedEdits, type PlacedWorkload } from '../../policies/workloads/inventory';
import { lineIn } from '../../policies/workloads/place';
import type { Document, Part } from '../manifests/document';
import type { InputFile } from '../scan/files';
import type { Onlooker } from '../scan/scan';
import { FileEditor, type Region } from '../manifests/editing/file-editor';
import { joined } from '../manifests/editing/splices';

/** A change to a file's text, in the form that SARIF uses for a fix. */
export interface Replacement {
  readonly region: Region;
  readonly text: string;
}

/** A document that holds workloads, and the editor of its file. */
interface Editable extends Part {
  readonly editor: FileEditor;
}

/** Whether other programs would count this file's lines and columns as podfit does. */
function hasPlainPlaces({ source, decoded }: InputFile): boolean {
  return !source.isPipe && decoded !== undefined && decoded.encoding !== 'legacy' && !/\r(?!\n)/.test(decoded.text);
}

function keyOf(file: string | undefined, line: number | undefined, title: string): string {
  return `${file ?? ''}\n${line ?? ''}\n${title}`;
}

/**
 * Turns suggestions into text replacements, for the fixes of a SARIF report. It listens to the scan to remember which
 * document each workload came from.
 */
export class Offers implements Onlooker {
  /** The document of each workload, by file, line and title. It is null if two workloads have the same key. */
  private readonly written = new Map<string, { item: PlacedWorkload; document: Editable } | null>();
  private readonly editors = new WeakMap<InputFile, FileEditor | null>();

  readonly onDocument = ({ start, text }: Document, items: readonly PlacedWorkload[], file: InputFile): void => {
    if (items.length === 0) return;
    if (!this.editors.has(file))
      this.editors.set(file, hasPlainPlaces(file) ? new FileEditor(file.decoded?.text ?? '') : null);
    const editor = this.editors.get(file);
    if (!editor) return;
    const document = { start, text, editor };
    const seen = new Set<string>();
    for (const item of items) {
      const key = keyOf(item.place.file, lineIn(item), item.workload.title);
      // Two targets may read the same file. That is no duplicate, and it shows in the offsets being equal.
      const other = this.written.get(key);
      const isTwin = seen.has(key) || other === null || (other !== undefined && other.document.start !== start);
      this.written.set(key, isTwin ? null : { item, document });
      seen.add(key);
    }
  };

  /** Returns the replacements of each suggestion that `fix` could apply. Each is relative to the unedited file. */
  replacementsIn({ workloads }: Report): Map<FindingWayOut, Replacement[]> {
    const due = new Map<Editable, (FindingWayOut & { readonly way: FindingWayOut })[]>();
    for (const row of workloads) {
      const { item, document } = this.written.get(keyOf(row.file, row.line, titleOf(row))) ?? {};
      if (item === undefined || document === undefined) continue;
      const requests = due.get(document) ?? [];
      for (const way of fixableIn(row)) requests.push({ ...way, edits: rootedEdits(item, way.edits), way });
      due.set(document, requests);
    }
    const replacements = new Map<FindingWayOut, Replacement[]>();
    for (const [document, requests] of due) {
      const { editor } = document;
      for (const [{ way }, outcome] of editor.apart(document, requests)) {
        if (typeof outcome === 'string' || outcome.length === 0) continue;
        replacements.set(
          way,
          joined(outcome).map((splice) => ({ region: editor.regionOf(splice), text: splice.text })),
        );
      }
    }
    return replacements;
  }
}

function fixableIn({ findings }: WorkloadReport): FindingWayOut[] {
  return findings.flatMap((finding) => finding.waysOut?.filter((way) => isFixable(finding, way)) ?? []);
}
