import { InputError } from '../../policies/util/input-error';
import type { ManifestDocument } from './document';
import { readDocuments } from './documents';

// Kustomize's inline patches and Argo CD's `helm.values` are YAML inside a string. In a literal block (`|`) that YAML
// is only indented, so it can be read and edited in place, like a document of the file.

const OPENS_LITERAL_BLOCK = /\|[-+\d]*\s*(?:#.*)?\s*$/;

/** Returns the offset of the text under a line that ends in `|`, or undefined if the line opens no such block. */
export function findBlockStart(text: string, line: number): number | undefined {
  const lines = text.split('\n', line);
  return OPENS_LITERAL_BLOCK.test(lines.at(-1) ?? '') ? lines.join('\n').length + 1 : undefined;
}

/** Parses the literal block at an offset, if it is one YAML document. Its lines count from the block's first line. */
export function readBlockDocument(text: string, start: number): ManifestDocument | undefined {
  const [block] = /^(?:[ \t\r]*\n)*( +)\S.*(?:\r?\n(?:[ \t\r]*\n)*\1.*)*/.exec(text.slice(start)) ?? [];
  const [document, other] = readDocuments(block ?? '');
  if (block === undefined || document === undefined || document instanceof InputError || other) return undefined;
  return { ...document, start, text: block };
}
