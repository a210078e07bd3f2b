import { basename } from 'node:path';
import { isJsonFile, type InputSource } from '../../manifests/files/sources';

const key = (name: string, value = ''): RegExp =>
  new RegExp(String.raw`(?<![\w.-])${name}["']?\s*[:\uff1a]\s*["']?${value}`);

/**
 * A text looks like a manifest if it matches all patterns of one row. Other tools have a `kind` or an `apiVersion` too,
 * but not in Kubernetes' form, or not beside these keys.
 */
const MANIFEST_PATTERNS: readonly (readonly RegExp[])[] = [
  [key('apiVersion', String.raw`(?:[\w.-]+/)?v\d`)],
  [key('kind', '[A-Z]'), key('(?:metadata|spec|items)')],
  [key('apiVersion'), key('kind'), key('metadata')],
  [key('spec'), key('(?:containers|template|replicas)')],
];
/** Matches the start of a manifest that is cut off or mistyped. */
const MANIFEST_START = /^(?:apiVersion|kind)\s*:\s*(?:[A-Z]|[{<$%@[]|$)/m;
/** Matches the comments and trailing commas that files such as tsconfig.json allow. */
const RELAXED_JSON = /^[ \t]*\/[/*]|[,{[]\s*\/[/*]|,\s*[}\]]/m;

/**
 * Whether a file that cannot be parsed belongs to another tool, as Spring settings, an ERB template or a tsconfig.json
 * do. Such a file is skipped, while a broken manifest is an error.
 */
export function belongsToOtherTool(source: InputSource, text: string): boolean {
  // A file that the user names is not skipped, unless it is JSON with comments: a pre-commit hook names those too.
  if (source.isNamed && !(isJsonFile(source) && RELAXED_JSON.test(text))) return false;
  if (/^kustomization\b/i.test(basename(source.name)) || MANIFEST_START.test(text)) return false;
  return !MANIFEST_PATTERNS.some((patterns) => patterns.every((pattern) => pattern.test(text)));
}
