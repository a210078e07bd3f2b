import { InputError } from '../../policies/util/input-error';
import { isObject } from '../../policies/util/json';
import type { Part } from '../manifests/document';
import { readDocuments } from '../manifests/documents';

export const SEALED = 'SOPS has encrypted the file, and any edit but by `sops edit` voids its checksum';

/**
 * Whether SOPS wrote any document of the text. Its checksum covers the whole file, values that it left readable too.
 * It keeps that under `sops`, in YAML and JSON alike, or flattened into keys such as `sops_mac`.
 */
export function isSealed(text: string): boolean {
  if (!text.includes('sops')) return false;
  for (const document of readDocuments(text)) {
    if (document instanceof InputError || !isObject(document.value)) continue;
    const { sops, sops_mac: flat } = document.value;
    if (flat !== undefined || (isObject(sops) && ('mac' in sops || 'lastmodified' in sops))) return true;
  }
  return false;
}

/** Whether a document of that text is under a checksum. A pipe may join the documents of many files. */
export function sealsIn(text: string, isPipe = false): (document: Part) => boolean {
  // Each item of a List asks about the same document.
  const answers = new Map<number, boolean>();
  return (document) => {
    const part = isPipe ? document : { start: 0, text };
    const answer = answers.get(part.start) ?? isSealed(part.text);
    answers.set(part.start, answer);
    return answer;
  };
}
