import { InputError } from '../../policies/util/input-error';
import { printable } from '../../policies/util/printable';
import { markPlace } from '../../policies/workloads/given';
import type { Document } from './document';

/** A non-empty document, with the name of its file. */
export type Whole = Document & { readonly file: string };

function faultAt(file: string, line: number | undefined, message: string): InputError {
  return new InputError(`${printable(file)}${line === undefined ? '' : `:${line}`}: ${message}`);
}

/**
 * Returns a file's non-empty documents, for callers that need all of them. Throws if one is broken or has text that
 * kubectl would drop.
 */
export function wholeDocuments(documents: Iterable<Document | InputError>, file: string): Whole[] {
  return [...documents].flatMap((document) => {
    if (document instanceof InputError) throw faultAt(file, document.line, document.message);
    const [loss] = document.losses ?? [];
    if (loss) throw new InputError(`${file} cannot be used: ${loss.reason}.`);
    return document.value === null ? [] : [{ ...document, file }];
  });
}

/** Returns the document's object, tagged with its file and lines. Throws if the document is only a scalar. */
export function placedObject({ value, file, lineOf }: Whole): object {
  if (typeof value === 'object' && value !== null) return markPlace(value, { file, lineOf });
  throw faultAt(file, lineOf([]), 'This is plain text, not a manifest. With kubectl get, add -o yaml.');
}
