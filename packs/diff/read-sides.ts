import type { ScanOptions } from '../scan/options';
import type { Revision, SideReaders } from './read-revision';

/** Resolves to the old side and the new side. With `base`, pinned revisions are taken from the checkout. */
export async function readSides(
  { render }: ScanOptions,
  readers: SideReaders,
  base?: string,
): Promise<[Revision, Revision]> {
  if (render?.run !== undefined) {
    const { renderSides } = await import('./render-sides.js');
    return renderSides(render.run, base, readers);
  }
  const after = await readers.readAfter(undefined);
  return [await readers.readBefore(undefined, after), after];
}
