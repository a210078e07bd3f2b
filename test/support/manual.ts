import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { ROOT } from '../../scripts/engine';

/** The code block of a page under docs/ that starts with the text, so that a test runs what a reader would paste. */
export function blockIn(page, start) {
  const blocks = readFileSync(join(ROOT, 'docs', page), 'utf8').split(/^```.*\n/m);
  const block = blocks.find((text, index) => index % 2 === 1 && text.startsWith(start));
  if (block === undefined) throw new Error(`No block in docs/${page} starts with: ${start}`);
  return block;
}
