import type { Assessment } from '../../../policies/rules/judge';
import { rootedEdits, type Inspection } from '../../../policies/inspect';
import { peekText } from '../../../policies/kubernetes/field-reader';
import { printable } from '../../../policies/basics/printable';
import type { Document } from '../input/document';
import type { InputFile } from '../input/files';
import type { Scan } from '../scan';
import { declineAll, editDocument } from './edit-document';
import { isSealed, SEALED } from './sops';
import { applySplices, type Splice } from './splices';

export interface Fixed {
  /** The file's new text. Undefined where it stays as it is. */
  readonly text: string | undefined;
  readonly edited: number;
  /** It holds Kubernetes objects, or may, since it is broken. */
  readonly isManifest: boolean;
}

/** Applies the flavors in one file, and records each workload as it then stands. A broken file is left untouched. */
export function fixFile(file: InputFile, scan: Scan): Fixed {
  const splices: Splice[] = [];
  let edited = 0;
  let objects = 0;
  let isFileSealed: boolean | undefined;
  const isWhole = scan.read(file, (document) => {
    const inspection = scan.inspect(document, 'edited');
    if (inspection.assessments.length > 0 || isObjectToApply(document)) objects++;
    const groups = inspection.assessments.map(rootedEdits);
    const due = groups.filter((group) => group.length > 0);
    if (due.length === 0) {
      scan.record(inspection, document, file);
      return;
    }
    // A pipe may join the documents of many files.
    const isLeft = file.source.isPipe ? isSealed(document.text) : (isFileSealed ??= isSealed(file.decoded?.text ?? ''));
    const { text, declined } = isLeft ? declineAll(document, due, SEALED) : editDocument(document, due);
    if (declined.size < due.length)
      splices.push({ start: document.start, end: document.start + document.text.length, text });
    edited += due.length - declined.size;
    const reasons = groups.map((group) => declined.get(group));
    scan.record(
      declined.size === 0 ? inspection : withDeclined(inspection, scan.inspect(document), reasons),
      document,
      file,
    );
  });
  const isChanged = isWhole && file.decoded !== undefined && splices.length > 0;
  return {
    text: isChanged ? applySplices(file.decoded.text, splices) : undefined,
    edited: isChanged ? edited : 0,
    isManifest: objects > 0 || !isWhole,
  };
}

function isObjectToApply({ value }: Document): boolean {
  return (
    peekText(value, 'kind') !== undefined && peekText(value, 'apiVersion')?.startsWith('kustomize.config.') === false
  );
}

/** A workload that could not be edited is judged as it is written. */
function withDeclined(edited: Inspection, asWritten: Inspection, reasons: readonly (string | undefined)[]): Inspection {
  const assessments = edited.assessments.map((assessment, index) => {
    const reason = reasons[index];
    const unedited = asWritten.assessments[index];
    return reason === undefined || unedited === undefined
      ? assessment
      : { ...unedited, notes: [byHand(unedited, reason)] };
  });
  return { ...edited, assessments };
}

function byHand({ sizing, edits }: Assessment, reason: string): string {
  const steps = edits.map(({ path, value }) =>
    value === null ? `remove ${String(path.at(-1))}` : `set ${String(path.at(-1))}: "${value}"`,
  );
  return printable(`${sizing.workload.title} is not edited: ${reason}. In its pod's annotations, ${steps.join(', ')}.`);
}
