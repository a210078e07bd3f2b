import { InputError } from '../../policies/util/input-error';
import { readDocuments } from '../manifests/documents';
import { toLocatedObject, requireDocuments, type NamedDocument } from '../manifests/require-documents';
import { readInputFiles } from './files';
import { findSources, readSource, type SearchOptions } from '../manifests/files/sources';

/** All the documents under a path, for a command that cannot go on without each of them. */
function readAllDocuments(path: string, search?: SearchOptions): NamedDocument[] {
  return [...readInputFiles([path], search)].flatMap(({ source, needsRender, documents }) => {
    if (needsRender)
      throw new InputError(
        `${source.name} cannot be used: it is a patch or a template. Render it, and give the result.`,
      );
    return requireDocuments(documents, source.name);
  });
}

export function readValues(path: string, search?: SearchOptions): unknown[] {
  return readAllDocuments(path, search).map(({ value }) => value);
}

/** The objects under a path, each marked with its place. A dump that failed leaves its file as empty as a pipe. */
export function readPlacedObjects(path: string, allowsEmpty: boolean): object[] {
  const documents = readAllDocuments(path, { allowsEmpty });
  if (documents.length === 0 && !allowsEmpty)
    throw new InputError(
      `${path} holds no object, as when the command that writes it fails. If it may be empty, add --allow-empty.`,
    );
  return documents.map(toLocatedObject);
}

/** The one YAML or JSON document in a text. `origin` names it in an error. */
export function parseValue(text: string, origin: string): unknown {
  const values = requireDocuments(readDocuments(text), origin);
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
