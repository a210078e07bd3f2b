import { resolve } from 'node:path';
import { InputError } from '../../../policies/input-error';
import type { Passage, Unrendered } from '../../../policies/unrendered/unrendered';
import type { Decoded } from '../../encoding';
import type { Document } from './document';
import { readDocuments } from './documents';
import { findTemplate } from './helm';
import { findRoles } from './kustomize';
import { findSources, readSource, type Search, type Source } from './sources';

export interface InputFile {
  readonly source: Source;
  /** Undefined if it could not be read. */
  readonly decoded: Decoded | undefined;
  /** The charts and kustomizations that it speaks for. A template or a patch has no documents. */
  readonly unrendered?: readonly Unrendered[];
  /** It is a patch or holds a template, so its documents are not all that it says. */
  readonly needsRender?: boolean;
  /** What its objects pass through before they are deployed. */
  readonly passages?: readonly Passage[];
  /** Parsed as they are asked for. */
  readonly documents: Iterable<Document | InputError>;
  /** Its place among the files of the run, from 0, and their number. */
  readonly position: readonly [index: number, count: number];
}

/** Comments and trailing commas, as in tsconfig.json. */
const RELAXED_JSON = /^[ \t]*\/[/*]|[,{[]\s*\/[/*]|,\s*[}\]]/m;

/** An apiVersion in Kubernetes' form, or a spec. Other tools have a `kind` and an `apiVersion` too. */
const KUBERNETES_JSON = /apiVersion\W+(?:[\w.-]+\/)?v\d|"spec"\s*:/;

/** Where every command gets its input: files, folders and `-`. */
export function* readFiles(paths: readonly string[], search?: Search): Generator<InputFile> {
  const sources = findSources(paths, search);
  const roleOf = findRoles(
    sources,
    paths.map((path) => resolve(search?.base ?? '.', path)),
  );
  for (const [index, source] of sources.entries()) {
    const position = [index, sources.length] as const;
    let decoded: Decoded;
    try {
      decoded = readSource(source);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      yield { source, decoded: undefined, documents: [error], position };
      continue;
    }
    const { text } = decoded;
    const { isPatch = false, unrendered = [], passages } = roleOf(source) ?? {};
    const template = isPatch ? undefined : findTemplate(source, text);
    const isJson = /\.json$/i.test(source.name);
    const isOtherTools = isJson && !KUBERNETES_JSON.test(text) && RELAXED_JSON.test(text);
    const isPassedOver = isOtherTools || isPatch || (template !== undefined && !template.starts);
    const documents = isPassedOver ? [] : readDocuments(text, isJson, template?.starts);
    yield {
      source,
      decoded,
      unrendered: template ? [...unrendered, template.unrendered] : unrendered,
      needsRender: isPatch || (template !== undefined && template.starts?.size !== 0),
      passages,
      documents: source.isPipe
        ? fromPipe(documents, search?.allowsEmpty === true || template !== undefined)
        : documents,
      position,
    };
  }
}

/** A command that fails leaves its pipe empty, or with a table or a message in it, and any text is a YAML string. */
function* fromPipe(documents: InputFile['documents'], mayBeEmpty: boolean): Generator<Document | InputError> {
  let isEmpty = true;
  for (const document of documents) {
    isEmpty &&= !(document instanceof InputError) && document.value === null;
    yield document instanceof InputError || typeof document.value !== 'string'
      ? document
      : new InputError('This is plain text, not a manifest. With kubectl get, add -o yaml.', document.lineOf([]));
  }
  if (isEmpty && !mayBeEmpty)
    yield new InputError(
      'The input is empty, as when the command before the pipe fails. If it may be empty, add --allow-empty.',
    );
}
