import { isObject, type JsonObject } from '../util/json';
import { toList } from '../util/lists';
import type { Path } from '../util/path';
import { isUnresolved, peek, peekList, peekText, UNKNOWN } from './field-reader';
import { readHostAccess, type HostAccess, type PlatformEnvVar } from './host-access';

const REQUIRED = 'requiredDuringSchedulingIgnoredDuringExecution';
const NODE_TERMS = ['affinity', 'nodeAffinity', REQUIRED, 'nodeSelectorTerms'];

/** A node label that the node selector or a required node affinity refers to. */
export interface NodeLabel {
  readonly key: string;
  /** Any one of these values matches. The list is empty if the affinity's operator is not `In`. */
  readonly values: readonly unknown[];
  readonly path: Path;
}

/**
 * What a pod requires of its node, apart from resources. Platforms use it to find features that they do not support.
 * The values are not validated, so each may be unknown or of any type.
 */
export interface NodeRequirements {
  readonly access: readonly HostAccess[];
  readonly nodeLabels: readonly NodeLabel[];
  /** The paths of the fields that keep the pod off all Linux nodes, and off all x86 nodes. */
  readonly otherOs?: Path;
  readonly otherArchitecture?: Path;
  readonly tolerations: readonly { readonly key: unknown; readonly value: unknown }[];
  /** The path of the required pod anti-affinity terms, if there are any. */
  readonly antiAffinity: Path | undefined;
  /** Whether the pod has any anti-affinity, required or preferred. */
  readonly hasAntiAffinity: boolean;
  readonly switches: readonly PlatformEnvVar[];
  /** The paths of whole selectors and toleration lists whose values the host does not know yet. */
  readonly unknowns: readonly Path[];
}

export const NO_NODE_REQUIREMENTS: NodeRequirements = {
  access: [],
  nodeLabels: [],
  tolerations: [],
  antiAffinity: undefined,
  hasAntiAffinity: false,
  switches: [],
  unknowns: [],
};

/**
 * Returns undefined for a pod with no such requirements, which is the common case. Fields of the wrong type are
 * ignored.
 */
export function readNodeRequirements(spec: JsonObject, path: Path): NodeRequirements | undefined {
  const { access, switches } = readHostAccess(spec, path);
  const choosesNodes = (spec.nodeSelector ?? spec.affinity ?? spec.tolerations ?? spec.os) != null;
  if (access.length + switches.length === 0 && !choosesNodes) return undefined;

  const unknowns: Path[] = [];
  const known = (...keys: string[]): unknown => {
    const value = peek(spec, ...keys);
    if (value === UNKNOWN) unknowns.push([...path, ...keys]);
    return value;
  };
  const selector = known('nodeSelector');
  const podTerms = ['affinity', 'podAntiAffinity', REQUIRED];
  return {
    access,
    nodeLabels: [
      ...Object.entries(isObject(selector) ? selector : {}).flatMap(([key, value]) =>
        value == null ? [] : { key, values: [value], path: [...path, 'nodeSelector', key] },
      ),
      ...toList(known(...NODE_TERMS)).flatMap((term, index) => readTerm(term, [...path, ...NODE_TERMS, index])),
    ],
    otherOs: choosesNodes ? findExclusion(spec, path, 'os', 'linux') : undefined,
    otherArchitecture: choosesNodes ? findExclusion(spec, path, 'arch', 'amd64') : undefined,
    tolerations: toList(known('tolerations')).map((each) => ({ key: peek(each, 'key'), value: peek(each, 'value') })),
    antiAffinity: toList(known(...podTerms)).length > 0 ? [...path, ...podTerms] : undefined,
    hasAntiAffinity: isObject(peek(spec, 'affinity', 'podAntiAffinity')),
    switches,
    unknowns,
  };
}

function readTerm(term: unknown, path: Path): NodeLabel[] {
  return toList(peek(term, 'matchExpressions')).flatMap((expression, index) => {
    const [key, operator, values] = ['key', 'operator', 'values'].map((field) => peek(expression, field));
    if (typeof key !== 'string') return [];
    const wanted = operator !== 'In' ? [] : values === UNKNOWN ? [UNKNOWN] : toList(values);
    return { key, values: wanted, path: [...path, 'matchExpressions', index] };
  });
}

/**
 * Finds the field that keeps the pod off every node with this operating system or architecture. A node needs to match
 * only one term of an affinity, so all of them must exclude it.
 */
function findExclusion(spec: JsonObject, path: Path, label: 'os' | 'arch', value: string): Path | undefined {
  const keys = [`kubernetes.io/${label}`, `beta.kubernetes.io/${label}`];
  const isOther = (wanted: unknown): boolean => typeof wanted === 'string' && wanted !== value && !isUnresolved(wanted);
  if (label === 'os' && isOther(peek(spec, 'os', 'name'))) return [...path, 'os'];
  const selected = keys.find((key) => isOther(peek(spec, 'nodeSelector', key)));
  if (selected !== undefined) return [...path, 'nodeSelector', selected];
  const excludes = (expression: unknown): boolean => {
    if (!keys.includes(peekText(expression, 'key') ?? '')) return false;
    const [operator, values] = [peek(expression, 'operator'), peekList(expression, 'values')];
    return operator === 'In'
      ? values.length > 0 && values.every(isOther)
      : operator === 'NotIn' && values.includes(value);
  };
  const terms = peekList(spec, ...NODE_TERMS);
  const isExcluded = terms.length > 0 && terms.every((term) => peekList(term, 'matchExpressions').some(excludes));
  return isExcluded ? [...path, ...NODE_TERMS] : undefined;
}
