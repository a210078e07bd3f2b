import { InputError } from '../../../policies/util/input-error';
import { isList, isObject, type JsonObject } from '../../../policies/util/json';
import { PROFILES } from '../../../policies/platforms';
import { bearsOnSize } from '../../../policies/platforms/platform';
import { readDocuments } from '../../manifests/documents';
import { listAt, mapAt, peek, peekText, scalarAt, typeOf } from '../fields';
import { askerOf, type Rendering } from '../rendering';
import type { Session } from '../session';
import { dataOf, lacking, wantedBy, type Find } from './cluster';

const SWITCH = 'kustomize.toolkit.fluxcd.io/substitute';
const VARIABLE = /\$\$|\$\{(#?)([A-Za-z_]\w*)((?:[^${}]|\$\{[^{}]*\}|\$)*)\}/g;
/**
 * Flux substitutes in the YAML text, so an unquoted value is parsed again and may become a number. A value that matches
 * this pattern is quoted, and stays a string.
 */
const NEEDS_QUOTES = /^[\s,[\]{}#&*!|>'"%@`]|^[-?:] |: | #|\n|[\s:]$/;
const BEARS_ON_SIZE = /^(?:resources|overhead|parallelism|hard|limits|replicaCount|\w*[rR]eplicas)$/;

interface Variables {
  readonly values: Map<string, string>;
  /** Describes a ConfigMap or Secret in `substituteFrom` that cannot be read, and so may define more variables. */
  readonly doubt: string | undefined;
}

/** The keys of every platform count, because one render is used for all platforms. */
function isPlatformKey(key: string): boolean {
  return key.includes('/') && PROFILES.some((profile) => bearsOnSize(profile, key));
}

function variablesOf(session: Session, kustomization: JsonObject, find: Find): Variables {
  const postBuild = mapAt(kustomization, 'spec', 'postBuild');
  const values = new Map<string, string>();
  let doubt: string | undefined;
  for (const reference of listAt(postBuild, 'substituteFrom')) {
    const wanted = wantedBy(kustomization, reference);
    const object = find(wanted);
    const data = object && dataOf(object, session.secrets);
    if (!data && (object || peek(reference, 'optional') !== true)) doubt ??= lacking(wanted, object !== undefined);
    for (const [name, value] of data ?? []) values.set(name, value);
  }
  for (const [name, value] of Object.entries(mapAt(postBuild, 'substitute'))) values.set(name, scalarAt(value) ?? '');
  return { values, doubt };
}

/**
 * Substitutes the `${VAR}` variables of a Flux Kustomization's `postBuild`. An object whose size depends on an unknown
 * variable is removed, and reported as not sized.
 */
export function substitute(session: Session, kustomization: JsonObject, find: Find, rendering: Rendering): void {
  const { values, doubt } = variablesOf(session, kustomization, find);
  const isAlways = peekText(kustomization, 'spec', 'postBuild', 'substituteStrategy') === 'Always';
  if (values.size === 0 && doubt === undefined && !isAlways) return;
  rendering.objects = rendering.objects.flatMap((object) => {
    if (['labels', 'annotations'].some((key) => peek(object.value, 'metadata', key, SWITCH) === 'disabled'))
      return object;
    const isFlux = typeOf(object.value) === 'kustomize.toolkit.fluxcd.io/Kustomization';
    const unknown = new Set<string>();
    const expand = (text: string, matters: boolean): string =>
      text.replace(VARIABLE, (whole, length?: string, name?: string, operation?: string) => {
        if (name === undefined) return '$';
        const value = values.get(name)?.replaceAll('\n', '');
        const hasDefault = /^:?[=-]/.test(operation ?? '');
        const result = operate(value ?? '', expand(operation ?? '', matters), length === '#');
        const isKnown = result !== undefined && (value !== undefined || (doubt === undefined && hasDefault));
        if (!isKnown && matters) unknown.add(name);
        return result !== undefined && (isKnown || hasDefault || doubt === undefined) ? result : whole;
      });
    const visit = (value: unknown, matters: boolean): unknown => {
      if (isList(value)) return value.map((item) => visit(item, matters));
      if (isObject(value)) {
        const bears = (key: string): boolean =>
          matters || BEARS_ON_SIZE.test(key) || isPlatformKey(key) || (isFlux && key === 'path' && doubt !== undefined);
        return Object.fromEntries(
          Object.entries(value).map(([key, inner]) => [expand(key, false), visit(inner, bears(key))]),
        );
      }
      if (typeof value !== 'string' || !value.includes('$')) return value;
      const text = expand(value, matters);
      return text === value || NEEDS_QUOTES.test(value) ? text : reread(text);
    };
    const value = visit(object.value, false) as JsonObject;
    if (unknown.size === 0) return { ...object, value };
    const names = [...unknown].map((name) => `\${${name}}`).join(', ');
    const cause =
      doubt === undefined ? 'which postBuild does not give. Add it to substitute.' : `which may come from ${doubt}`;
    rendering.gaps.push({ ...askerOf(object), reason: `it depends on ${names}, ${cause}` });
    return [];
  });
}

function reread(text: string): unknown {
  const [document] = readDocuments(`value: ${text}`);
  return document === undefined || document instanceof InputError ? text : peek(document.value, 'value');
}

/** Applies a Bash operator that Flux's manual lists, or one for letter case. Any other gives undefined. */
function operate(value: string, operation: string, isLength: boolean): string | undefined {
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
