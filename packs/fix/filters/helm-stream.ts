import { splitDocuments } from '../../manifests/documents';
import { LineIndex } from '../../manifests/lines';

/** Helm 3 names a document's template in a comment, and Helm 4 in an annotation. */
const TEMPLATE = /^# Source: (.+)|postrenderer\.helm\.sh\/postrender-filename"?: *["']?([^"'\r\n,}]+)/m;

/** Returns a function from a line of Helm's post-renderer input to the chart template that produced it. */
export function createTemplateLookup(text: string): (line: number) => string | undefined {
  const lines = new LineIndex(text);
  const templateByLine: (string | undefined)[] = [];
  for (const { start, text: document } of splitDocuments(text)) {
    const [, comment, annotation] = TEMPLATE.exec(document) ?? [];
    const last = lines.lineAt(start + document.length);
    for (let line = lines.lineAt(start); line <= last; line++) templateByLine[line] = comment ?? annotation;
  }
  return (line) => templateByLine[line];
}
