import { resolve } from 'node:path';
import { InputError } from '../../policies/util/input-error';
import { isObject } from '../../policies/util/json';
import type { OverlayChain, UnrenderedSource } from '../../policies/workloads/unrendered';
import { EncodingError, type DecodedText } from '../manifests/encoding';
import type { ManifestDocument } from '../manifests/document';
import { readDocuments } from '../manifests/documents';
import { findFileRoles, findTemplate, belongsToOtherTool } from './unrendered';
import { DEPLOY_TOOL_SOURCE, findDeployTool, type DeployToolFile } from '../manifests/files/deploy-tools';
import { findSources, isJsonFile, readSource, type SearchOptions, type InputSource } from '../manifests/files/sources';

export interface InputFile {
  readonly source: InputSource;
  /** Undefined if the file could not be read. */
  readonly decoded: DecodedText | undefined;
  /** The charts and kustomizations that the file belongs to. A template or a patch has no documents. */
  readonly unrendered?: readonly UnrenderedSource[];
  /** Set for a file of Helmfile or the like, which has no documents. */
  readonly deployTool?: DeployToolFile;
  /** The file is a patch or holds a template, so its documents are not all that it says. */
  readonly needsRender?: boolean;
  /** The overlays that its objects pass through before they are deployed. */
  readonly overlayChains?: readonly OverlayChain[];
  /** Each document is parsed when it is asked for. */
  readonly documents: Iterable<ManifestDocument | InputError>;
  /** The file's index among the files of the run, and their number. */
  readonly position: readonly [index: number, count: number];
}

/** Reads the files, folders and `-` that a command is given. */
export function readInputFiles(paths: readonly string[], search?: SearchOptions): Generator<InputFile> {
  return readSources(findSources(paths, search), paths, search);
}

/** Reads some of the sources under the paths. Kustomizations are looked for only above those in `listable`. */
export function* readSources(
  sources: readonly InputSource[],
  paths: readonly string[],
  search?: SearchOptions,
  listable = sources,
): Generator<InputFile> {
  const getRole = findFileRoles(
    listable,
    paths.map((path) => resolve(search?.base ?? '.', path)),
    search?.confinedTo,
  );
  for (const [index, source] of sources.entries()) {
    const position = [index, sources.length] as const;
    const isToolSource = !source.isNamed && DEPLOY_TOOL_SOURCE.test(source.name);
    let decoded: DecodedText;
    try {
      decoded = readSource(source);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      if (!(error instanceof EncodingError && (isToolSource || belongsToOtherTool(source, error.ascii))))
        yield { source, decoded: undefined, documents: [error], position };
      continue;
    }
    const { text } = decoded;
    const deployTool = findDeployTool(source.name, text);
    if (deployTool !== undefined || isToolSource) {
      yield { source, decoded, deployTool, documents: [], position };
      continue;
    }
    const { isPatch = false, unrendered = [], overlayChains } = getRole(source) ?? {};
    const found = isPatch ? undefined : findTemplate(source, text);
    // Jinja's braces look like Helm's.
    const template = found?.starts?.size && belongsToOtherTool(source, text) ? undefined : found;
    const isSkipped = isPatch || (template !== undefined && !template.starts);
    const documents = isSkipped ? [] : readDocuments(text, isJsonFile(source), template?.starts);
    yield {
      source,
      decoded,
      unrendered: template ? [...unrendered, template.unrendered] : unrendered,
      needsRender: isPatch || (template !== undefined && template.starts?.size !== 0),
      overlayChains,
      documents: source.isPipe
        ? validatePipe(documents, search?.allowsEmpty === true || template !== undefined)
        : skipOtherToolsErrors(documents, source, text),
      position,
    };
  }
}

function* skipOtherToolsErrors(
  documents: InputFile['documents'],
  source: InputSource,
  text: string,
): InputFile['documents'] {
  let isOfOtherTool: boolean | undefined;
  for (const document of documents) {
    const isBroken = document instanceof InputError || document.droppedText?.length;
    if (!isBroken || !(isOfOtherTool ??= belongsToOtherTool(source, text))) yield document;
  }
}

function findPipeError({ value, getLine }: ManifestDocument): InputError | undefined {
  if (typeof value === 'string')
    return new InputError('This is plain text, not a manifest. With kubectl get, add -o yaml.', getLine([]));
  // `Error: no such chart` is a YAML map.
  const isMessage = isObject(value) && !('kind' in value) && Object.keys(value).some((key) => /^error\b/i.test(key));
  return isMessage
    ? new InputError('This is the error of the command before the pipe, not a manifest.', getLine([]))
    : undefined;
}

/** A command that fails leaves its pipe empty, or with a table or a message in it, and any text is a YAML string. */
function* validatePipe(
  documents: InputFile['documents'],
  mayBeEmpty: boolean,
): Generator<ManifestDocument | InputError> {
  let isEmpty = true;
  for (const document of documents) {
    isEmpty &&= !(document instanceof InputError) && document.value === null;
    yield document instanceof InputError ? document : (findPipeError(document) ?? document);
  }
  if (isEmpty && !mayBeEmpty)
    yield new InputError(
      'The input is empty, as when the command before the pipe fails. If it may be empty, add --allow-empty.',
    );
}
