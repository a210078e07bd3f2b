import { InputError } from '../../../policies/basics/input-error';
import { markPlace } from '../../../policies/workloads/given';
import { placeOf } from '../output/text';
import type { Document } from '../../manifests/document';
import { readDocuments } from '../../manifests/documents';
import { readFiles } from './files';
import { findSources, readSource, type Search } from './sources';

function wholeDocuments(documents: Iterable<Document | InputError>, file: string): Document[] {
  return [...documents].flatMap((document) => {
    if (document instanceof InputError)
      throw new InputError(`${placeOf({ file, line: document.line })}: ${document.message}`);
    const [loss] = document.losses ?? [];
    if (loss) throw new InputError(`${file} cannot be used: ${loss.reason}.`);
    return document.value === null ? [] : [document];
  });
}

/** All the documents under a path, for a command that cannot go on without each of them. */
function readWhole(path: string, search?: Search): (Document & { readonly file: string })[] {
  return [...readFiles([path], search)].flatMap(({ source, needsRender, documents }) => {
    if (needsRender)
      throw new InputError(`${source.name} cannot be used: it is a patch or a template. Give its render.`);
    return wholeDocuments(documents, source.name).map((document) => ({ ...document, file: source.name }));
  });
}

export function readValues(path: string, search?: Search): unknown[] {
  return readWhole(path, search).map(({ value }) => value);
}

/** The objects under a path, each marked with its place. */
export function readObjects(path: string): object[] {
  return readWhole(path).map(({ value, file, lineOf }) => {
    if (typeof value === 'object' && value !== null) return markPlace(value, { file, lineOf });
    throw new InputError(
      `${placeOf({ file, line: lineOf([]) })}: This is plain text, not a manifest. With kubectl get, add -o yaml.`,
    );
  });
}

/** The one YAML or JSON document in a text. `origin` names it in an error. */
export function parseValue(text: string, origin: string): unknown {
  const values = wholeDocuments(readDocuments(text), origin);
  if (values.length !== 1) throw new InputError(`${origin} must hold one document, but holds ${values.length}.`);
  return values[0]?.value;
}

/** The text of one file, even if a kustomization lists it as a patch. */
export function readText(path: string): string {
  const [source] = findSources([path]);
  try {
    if (source?.isNamed !== true) throw new InputError('It is a folder, not a file.');
    return readSource(source).text;
  } catch (error) {
    throw error instanceof InputError ? new InputError(`${path}: ${error.message}`) : error;
  }
}
