import { reportOn, sizerFor } from '../../../policies';
import type { Edit } from '../../../policies/basics/edit';
import { peekText } from '../../../policies/kubernetes/field-reader';
import type { Report } from '../../../policies/report/report';
import { caveatsOn } from '../../../policies/report/summary';
import type { Config } from '../../../policies/settings/config';
import { flavorEdits } from '../../../policies/sizing/edits';
import type { Sizing } from '../../../policies/sizing/sizing';
import { rootedEdits, type PlacedWorkload } from '../../../policies/workloads/inventory';
import type { Document } from '../input/document';
import type { InputFile } from '../input/files';
import type { Search } from '../input/sources';
import { scan } from '../scan';
import { FileEditor } from './file-editor';
import { applySplices, type Splice } from './splices';

export interface Fixed {
  readonly file: InputFile;
  /** The file's new text. Undefined where it stays as it is. */
  readonly text: string | undefined;
  readonly edited: number;
  /** It holds Kubernetes objects, or may, since it is broken. */
  readonly isManifest: boolean;
}

interface Editable {
  readonly document: Document;
  readonly items: readonly PlacedWorkload[];
}

interface Read {
  readonly file: InputFile;
  readonly documents: readonly Editable[];
  readonly isWhole: boolean;
  readonly isManifest: boolean;
}

/** Applies the flavors to the files' text, and judges each workload as it then stands. */
export function fixFiles(paths: readonly string[], config: Config, search: Search): { files: Fixed[]; report: Report } {
  const reads: Read[] = [];
  let documents: Editable[] = [];
  let isManifest = false;
  const inventory = scan(paths, config, search, {
    onDocument(document, items) {
      if (items.length > 0) documents.push({ document, items });
      isManifest ||= items.length > 0 || isObjectToApply(document);
    },
    onFile(file, isWhole) {
      reads.push({ file, documents, isWhole, isManifest: isManifest || !isWhole });
      [documents, isManifest] = [[], false];
    },
  });

  const sizingOf = sizerFor(inventory, config);
  const declined = new Map<PlacedWorkload, string>();
  const files = reads.map((read) => fixFile(read, (item) => flavorEdits(sizingOf(item)), declined));
  // A workload that could not be edited is judged as it is written.
  const report = reportOn(inventory, config, {
    applies: (item) => !declined.has(item),
    notesOn(sizing, item) {
      const reason = declined.get(item);
      return reason === undefined ? caveatsOn(sizing) : [byHand(sizing, reason)];
    },
  });
  return { files, report };
}

/** A broken file is left untouched. */
function fixFile(
  { file, documents, isWhole, isManifest }: Read,
  editsOf: (item: PlacedWorkload) => readonly Edit[],
  declined: Map<PlacedWorkload, string>,
): Fixed {
  const splices: Splice[] = [];
  let edited = 0;
  const editor = new FileEditor(file.decoded?.text ?? '', file.source.isPipe);
  for (const { document, items } of documents) {
    const due = items.map((item) => ({ item, edits: rootedEdits(item, editsOf(item)) }));
    for (const [{ item }, outcome] of editor.together(
      document,
      due.filter(({ edits }) => edits.length > 0),
    )) {
      if (typeof outcome === 'string') declined.set(item, outcome);
      else {
        splices.push(...outcome);
        edited++;
      }
    }
  }
  const isChanged = isWhole && file.decoded !== undefined && splices.length > 0;
  const text = isChanged ? applySplices(file.decoded.text, splices) : undefined;
  return { file, text, edited: isChanged ? edited : 0, isManifest };
}

function isObjectToApply({ value }: Document): boolean {
  return (
    peekText(value, 'kind') !== undefined && peekText(value, 'apiVersion')?.startsWith('kustomize.config.') === false
  );
}

function byHand(sizing: Sizing, reason: string): string {
  const steps = flavorEdits(sizing).map(({ path, value }) =>
    value === null ? `remove ${String(path.at(-1))}` : `set ${String(path.at(-1))}: "${value}"`,
  );
  return `${sizing.workload.title} is not edited: ${reason}. In its pod's annotations, ${steps.join(', ')}.`;
}
