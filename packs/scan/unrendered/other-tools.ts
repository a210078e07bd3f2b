import { basename } from 'node:path';
import { isJsonFile, type Source } from '../../manifests/files/sources';

const key = (name: string, value = ''): RegExp =>
  new RegExp(String.raw`(?<![\w.-])${name}["']?\s*[:\uff1a]\s*["']?${value}`);

/** Other tools have a `kind` or an `apiVersion` too, but not in Kubernetes' form, or not beside these keys. */
const SIGNS: readonly (readonly RegExp[])[] = [
  [key('apiVersion', String.raw`(?:[\w.-]+/)?v\d`)],
  [key('kind', '[A-Z]'), key('(?:metadata|spec|items)')],
  [key('apiVersion'), key('kind'), key('metadata')],
  [key('spec'), key('(?:containers|template|replicas)')],
];
/** The start of a manifest that is cut off or mistyped. */
const HEAD = /^(?:apiVersion|kind)\s*:\s*(?:[A-Z]|[{<$%@[]|$)/m;
/** Comments and trailing commas. */
const RELAXED_JSON = /^[ \t]*\/[/*]|[,{[]\s*\/[/*]|,\s*[}\]]/m;

/** Whether a file that cannot be read is some other tool's: Spring's settings, an ERB template, a tsconfig.json. */
export function isOtherTools(source: Source, text: string): boolean {
  // A hook names every file of a commit, and so a tsconfig.json too.
  if (source.isNamed && !(isJsonFile(source) && RELAXED_JSON.test(text))) return false;
  if (/^kustomization\b/i.test(basename(source.name)) || HEAD.test(text)) return false;
  return !SIGNS.some((patterns) => patterns.every((pattern) => pattern.test(text)));
}
