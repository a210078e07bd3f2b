import { InputError } from '../../policies/util/input-error';
import { isList, isObject, type JsonObject } from '../../policies/util/json';
import type { Path } from '../../policies/util/path';
import { findBlockStart, readBlockDocument } from '../manifests/block-scalar';
import type { ManifestDocument } from '../manifests/document';
import { readDocuments } from '../manifests/documents';
import { peekKind } from './fields';
import { RenderError, Rendering, type Locate, type RenderedObject, type SourceLocation } from './rendering';
import type { FileTree } from './tree';

/** Returns the objects in a parsed document, which may be a List. `root` is each object's path in the document. */
export function flattenLists(value: unknown, root: Path = []): { value: JsonObject; root: Path }[] {
  if (isList(value)) return value.flatMap((item, index) => flattenLists(item, [...root, index]));
  if (!isObject(value)) return [];
  return peekKind(value).endsWith('List') && isList(value.items)
    ? flattenLists(value.items, [...root, 'items'])
    : [{ value, root }];
}

export function createLocator(
  tree: FileTree,
  file: string,
  { getLine, start }: ManifestDocument,
  root: Path = [],
): Locate {
  return (within) => {
    const path = [...root, ...within];
    const location = tree.locate(file, getLine(path));
    return location && { ...location, field: { start, path } };
  };
}

/** Locates the fields of YAML that stands inside the string at `key`. Only in a literal block can they be edited. */
export function createEmbeddedLocator(tree: FileTree, key: SourceLocation | undefined): Locate {
  if (key?.field === undefined || key.line === undefined) return () => key;
  const { file, line } = key;
  const text = tree.textAt(key);
  const start = findBlockStart(text, line);
  const document = start === undefined ? undefined : readBlockDocument(text, start);
  if (document === undefined)
    return () => ({ file, line, skipReason: 'it stands in a string that podfit cannot edit' });
  return (path) => ({ file, line: line + document.getLine(path), field: { start: document.start, path } });
}

/** Reads the objects of a plain manifest file. Parse errors are recorded in `into`. */
export function readManifestObjects(tree: FileTree, file: string, into = new Rendering()): RenderedObject[] {
  tree.markUsed(file, into);
  return tree.documents(file).flatMap((document) => {
    if (document instanceof InputError) {
      into.record(document, tree.locate(file, document.line));
      return [];
    }
    for (const { line, reason, advice } of document.droppedText ?? [])
      into.gaps.push({ reason: `${reason}. ${advice}`, location: tree.locate(file, line) });
    return flattenLists(document.value).map(({ value, root }) => ({
      value,
      locate: createLocator(tree, file, document, root),
    }));
  });
}

/** Parses YAML from a tool's output or from a field. `origin` names the text in an error. */
export function parseAll(text: string, origin: string): ManifestDocument[] {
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
