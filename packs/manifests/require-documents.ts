import { InputError } from '../../policies/util/input-error';
import { printable } from '../../policies/util/printable';
import { markPlace } from '../../policies/workloads/configured-objects';
import type { ManifestDocument } from './document';

/** A non-empty document, with the name of its file. */
export type NamedDocument = ManifestDocument & { readonly file: string };

function createLocatedError(file: string, line: number | undefined, message: string): InputError {
  return new InputError(`${printable(file)}${line === undefined ? '' : `:${line}`}: ${message}`);
}

/**
 * Returns a file's non-empty documents, for callers that need all of them. Throws if one is broken or has text that
 * kubectl would drop.
 */
export function requireDocuments(documents: Iterable<ManifestDocument | InputError>, file: string): NamedDocument[] {
  return [...documents].flatMap((document) => {
    if (document instanceof InputError) throw createLocatedError(file, document.line, document.message);
    const [dropped] = document.droppedText ?? [];
    if (dropped) throw new InputError(`${file} cannot be used: ${dropped.reason}.`);
    return document.value === null ? [] : [{ ...document, file }];
  });
}

/** Returns the document's object, tagged with its file and lines. Throws if the document is only a scalar. */
export function toLocatedObject({ value, file, getLine }: NamedDocument): object {
  if (typeof value === 'object' && value !== null) return markPlace(value, { file, getLine });
  throw createLocatedError(file, getLine([]), 'This is plain text, not a manifest. With kubectl get, add -o yaml.');
}
