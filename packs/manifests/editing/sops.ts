import { InputError } from '../../../policies/util/input-error';
import { isObject } from '../../../policies/util/json';
import type { DocumentText } from '../document';
import { readDocuments } from '../documents';

export const SOPS_ENCRYPTED = 'SOPS has encrypted the file, and an edit outside `sops edit` would break its checksum';

/**
 * Whether SOPS has encrypted any document of the text. Its checksum covers the whole file, including the values that it
 * left readable, so no part may be edited. SOPS keeps the checksum under `sops`, in YAML and JSON alike, or in
 * flattened keys such as `sops_mac`.
 */
export function isSopsEncrypted(text: string): boolean {
  if (!text.includes('sops')) return false;
  for (const document of readDocuments(text)) {
    if (document instanceof InputError || !isObject(document.value)) continue;
    const { sops, sops_mac: flat } = document.value;
    if (flat !== undefined || (isObject(sops) && ('mac' in sops || 'lastmodified' in sops))) return true;
  }
  return false;
}

/**
 * Returns a test of whether a SOPS checksum covers a document of this text. A file is tested as a whole. A pipe may
 * join many files, so its documents are tested one by one.
 */
export function createSopsCheck(text: string, isPipe = false): (document: DocumentText) => boolean {
  // The answers are cached, because every item of a List asks about the same document.
  const answers = new Map<number, boolean>();
  return (document) => {
    const part = isPipe ? document : { start: 0, text };
    const answer = answers.get(part.start) ?? isSopsEncrypted(part.text);
    answers.set(part.start, answer);
    return answer;
  };
}
