import { InputError } from '../../../policies/util/input-error';
import { isList, isObject, type JsonObject } from '../../../policies/util/json';
import { PROFILES } from '../../../policies/platforms';
import { affectsSize } from '../../../policies/platforms/platform';
import { readDocuments } from '../../manifests/documents';
import { peekList, peekMap, peek, peekText, peekScalar, getGroupKind } from '../fields';
import { toRequester, type Rendering } from '../rendering';
import type { RenderSession } from '../session';
import { readConfigData, describeUnreadable, readFluxReference, type FindObject } from './references';

const SUBSTITUTE_KEY = 'kustomize.toolkit.fluxcd.io/substitute';
const VARIABLE = /\$\$|\$\{(#?)([A-Za-z_]\w*)((?:[^${}]|\$\{[^{}]*\}|\$)*)\}/g;
/**
 * Flux substitutes in the YAML text, so an unquoted value is parsed again and may become a number. A value that matches
 * this pattern is quoted, and stays a string.
 */
const NEEDS_QUOTES = /^[\s,[\]{}#&*!|>'"%@`]|^[-?:] |: | #|\n|[\s:]$/;
const SIZE_FIELDS = /^(?:resources|overhead|parallelism|hard|limits|replicaCount|\w*[rR]eplicas)$/;

interface PostBuildVariables {
  readonly values: Map<string, string>;
  /** Describes a ConfigMap or Secret in `substituteFrom` that cannot be read, and so may define more variables. */
  readonly unreadable: string | undefined;
}

/** The keys of every platform count, because one render is used for all platforms. */
function isPlatformKey(key: string): boolean {
  return key.includes('/') && PROFILES.some((profile) => affectsSize(profile, key));
}

function readPostBuildVariables(
  session: RenderSession,
  kustomization: JsonObject,
  find: FindObject,
): PostBuildVariables {
  const postBuild = peekMap(kustomization, 'spec', 'postBuild');
  const values = new Map<string, string>();
  let uncertainty: string | undefined;
  for (const reference of peekList(postBuild, 'substituteFrom')) {
    const wanted = readFluxReference(kustomization, reference);
    const object = find(wanted);
    const data = object && readConfigData(object, session.secrets);
    if (!data && (object || peek(reference, 'optional') !== true))
      uncertainty ??= describeUnreadable(wanted, object !== undefined);
    for (const [name, value] of data ?? []) values.set(name, value);
  }
  for (const [name, value] of Object.entries(peekMap(postBuild, 'substitute')))
    values.set(name, peekScalar(value) ?? '');
  return { values, unreadable: uncertainty };
}

/**
 * Substitutes the `${VAR}` variables of a Flux Kustomization's `postBuild`. An object whose size depends on an unknown
 * variable is removed, and reported as not sized.
 */
export function substituteVariables(
  session: RenderSession,
  kustomization: JsonObject,
  find: FindObject,
  rendering: Rendering,
): void {
  const { values, unreadable } = readPostBuildVariables(session, kustomization, find);
  const isAlways = peekText(kustomization, 'spec', 'postBuild', 'substituteStrategy') === 'Always';
  if (values.size === 0 && unreadable === undefined && !isAlways) return;
  rendering.objects = rendering.objects.flatMap((object) => {
    if (['labels', 'annotations'].some((key) => peek(object.value, 'metadata', key, SUBSTITUTE_KEY) === 'disabled'))
      return object;
    const isFlux = getGroupKind(object.value) === 'kustomize.toolkit.fluxcd.io/Kustomization';
    const unknown = new Set<string>();
    const expand = (text: string, affectsSize: boolean): string =>
      text.replace(VARIABLE, (whole, length?: string, name?: string, operation?: string) => {
        if (name === undefined) return '$';
        const value = values.get(name)?.replaceAll('\n', '');
        const hasDefault = /^:?[=-]/.test(operation ?? '');
        const result = applyOperator(value ?? '', expand(operation ?? '', affectsSize), length === '#');
        const isKnown = result !== undefined && (value !== undefined || (unreadable === undefined && hasDefault));
        if (!isKnown && affectsSize) unknown.add(name);
        return result !== undefined && (isKnown || hasDefault || unreadable === undefined) ? result : whole;
      });
    const visit = (value: unknown, affectsSize: boolean): unknown => {
      if (isList(value)) return value.map((item) => visit(item, affectsSize));
      if (isObject(value)) {
        const keyAffectsSize = (key: string): boolean =>
          affectsSize ||
          SIZE_FIELDS.test(key) ||
          isPlatformKey(key) ||
          (isFlux && key === 'path' && unreadable !== undefined);
        return Object.fromEntries(
          Object.entries(value).map(([key, inner]) => [expand(key, false), visit(inner, keyAffectsSize(key))]),
        );
      }
      if (typeof value !== 'string' || !value.includes('$')) return value;
      const text = expand(value, affectsSize);
      return text === value || NEEDS_QUOTES.test(value) ? text : parseSubstituted(text);
    };
    const value = visit(object.value, false) as JsonObject;
    if (unknown.size === 0) return { ...object, value };
    const names = [...unknown].map((name) => `\${${name}}`).join(', ');
    const cause =
      unreadable === undefined
        ? 'which postBuild does not give. Add it to substitute.'
        : `which may come from ${unreadable}`;
    rendering.gaps.push({ ...toRequester(object), reason: `it depends on ${names}, ${cause}` });
    return [];
  });
}

function parseSubstituted(text: string): unknown {
  const [document] = readDocuments(`value: ${text}`);
  return document === undefined || document instanceof InputError ? text : peek(document.value, 'value');
}

/** Applies a Bash operator that Flux's manual lists, or one for letter case. Any other gives undefined. */
function applyOperator(value: string, operation: string, isLength: boolean): string | undefined {
  if (isLength) return String(value.length);
  if (operation === '') return value;
  if (/^:?[=-]/.test(operation)) return value === '' ? operation.replace(/^:?./, '') : value;
  if (operation === '^^' || operation === ',,') return operation === '^^' ? value.toUpperCase() : value.toLowerCase();
  const [, start, length] = /^:(\d+)(?::(\d+))?$/.exec(operation) ?? [];
  if (start !== undefined) return value.slice(Number(start)).slice(0, Number(length ?? Infinity));
  const [, all, part, replacement = ''] = /^\/(\/?)([^/#%][^/]*)\/?(.*)$/s.exec(operation) ?? [];
  if (part === undefined) return undefined;
  return all === '' ? value.replace(part, () => replacement) : value.replaceAll(part, () => replacement);
}
