import { InputError } from '../../policies/util/input-error';
import { isList, isObject, type JsonObject } from '../../policies/util/json';
import type { Path } from '../../policies/util/path';
import type { Document } from '../manifests/document';
import { readDocuments } from '../manifests/documents';
import { kindOf } from './fields';
import { RenderError, Rendering, type Locate, type RenderedObject } from './rendering';
import type { Tree } from './tree';

/** Returns the objects in a parsed document, which may be a List. `root` is each object's path in the document. */
export function itemsOf(value: unknown, root: Path = []): { value: JsonObject; root: Path }[] {
  if (isList(value)) return value.flatMap((item, index) => itemsOf(item, [...root, index]));
  if (!isObject(value)) return [];
  return kindOf(value).endsWith('List') && isList(value.items)
    ? itemsOf(value.items, [...root, 'items'])
    : [{ value, root }];
}

export function locateIn(tree: Tree, file: string, { lineOf, start }: Document, root: Path = []): Locate {
  return (within) => {
    const path = [...root, ...within];
    const spot = tree.spotOf(file, lineOf(path));
    return spot && { ...spot, field: { start, path } };
  };
}

/** Reads the objects of a plain manifest file. Parse errors are recorded in `into`. */
export function readObjects(tree: Tree, file: string, into = new Rendering()): RenderedObject[] {
  tree.use(file, into);
  return tree.documents(file).flatMap((document) => {
    if (document instanceof InputError) {
      into.record(document, tree.spotOf(file, document.line));
      return [];
    }
    for (const { line, reason, advice } of document.losses ?? [])
      into.gaps.push({ reason: `${reason}. ${advice}`, spot: tree.spotOf(file, line) });
    return itemsOf(document.value).map(({ value, root }) => ({ value, locate: locateIn(tree, file, document, root) }));
  });
}

/** Parses YAML from a tool's output or from a field. `origin` names the text in an error. */
export function parseAll(text: string, origin: string): Document[] {
  return [...readDocuments(text)].map((document) => {
    if (document instanceof InputError) throw new RenderError(`${origin}: ${document.message}`);
    return document;
  });
}

export function parseFirst(text: string, origin: string): unknown {
  return parseAll(text, origin).find(({ value }) => value !== null)?.value;
}

export function parseMap(text: string, origin: string): JsonObject {
  const value = parseFirst(text, origin) ?? {};
  if (!isObject(value)) throw new RenderError(`${origin} must be a map.`);
  return value;
}
