import { isList, isObject, type JsonObject } from '../util/json';
import { EMPTY_LIST } from '../util/lists';
import type { Path } from '../util/path';
import { peek, UNKNOWN } from './field-reader';

const HOST_NAMESPACES = ['hostNetwork', 'hostPID', 'hostIPC'] as const;
const REQUIRED = 'requiredDuringSchedulingIgnoredDuringExecution';
/** An environment variable named like `__NAME__` is meant for the platform, not for the program. */
const PLATFORM_ENV_NAME = /^__\w+__$/;

export interface HostAccess {
  readonly kind: (typeof HOST_NAMESPACES)[number] | 'hostPort' | 'hostPath' | 'privileged';
  readonly path: Path;
}

/** A node label that the node selector or a required node affinity refers to. */
export interface NodeLabel {
  readonly key: string;
  /** Any one of these values matches. The list is empty if the affinity's operator is not `In`. */
  readonly values: readonly unknown[];
  readonly path: Path;
}

/** An environment variable with which a container configures the platform. */
export interface PlatformEnvVar {
  readonly container: Path;
  readonly name: string;
  readonly value: unknown;
  readonly path: Path;
}

/**
 * What a pod requires of its node, apart from resources. Platforms use it to find features that they do not support.
 * The values are not validated, so each may be unknown or of any type.
 */
export interface NodeRequirements {
  readonly access: readonly HostAccess[];
  readonly nodeLabels: readonly NodeLabel[];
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
  if (access.length + switches.length === 0 && (spec.nodeSelector ?? spec.affinity ?? spec.tolerations) == null)
    return undefined;

  const unknowns: Path[] = [];
  const known = (...keys: string[]): unknown => {
    const value = peek(spec, ...keys);
    if (value === UNKNOWN) unknowns.push([...path, ...keys]);
    return value;
  };
  const selector = known('nodeSelector');
  const nodeTerms = ['affinity', 'nodeAffinity', REQUIRED, 'nodeSelectorTerms'];
  const podTerms = ['affinity', 'podAntiAffinity', REQUIRED];
  return {
    access,
    nodeLabels: [
      ...Object.entries(isObject(selector) ? selector : {}).flatMap(([key, value]) =>
        value == null ? [] : { key, values: [value], path: [...path, 'nodeSelector', key] },
      ),
      ...toList(known(...nodeTerms)).flatMap((term, index) => readTerm(term, [...path, ...nodeTerms, index])),
    ],
    tolerations: toList(known('tolerations')).map((each) => ({ key: peek(each, 'key'), value: peek(each, 'value') })),
    antiAffinity: toList(known(...podTerms)).length > 0 ? [...path, ...podTerms] : undefined,
    hasAntiAffinity: isObject(peek(spec, 'affinity', 'podAntiAffinity')),
    switches,
    unknowns,
  };
}

function toList(list: unknown): readonly unknown[] {
  return isList(list) ? list : EMPTY_LIST;
}

function readTerm(term: unknown, path: Path): NodeLabel[] {
  return toList(peek(term, 'matchExpressions')).flatMap((expression, index) => {
    const [key, operator, values] = ['key', 'operator', 'values'].map((field) => peek(expression, field));
    if (typeof key !== 'string') return [];
    const wanted = operator !== 'In' ? [] : values === UNKNOWN ? [UNKNOWN] : toList(values);
    return { key, values: wanted, path: [...path, 'matchExpressions', index] };
  });
}

function readHostAccess(spec: JsonObject, path: Path): Pick<NodeRequirements, 'access' | 'switches'> {
  const access: HostAccess[] = [];
  const switches: PlatformEnvVar[] = [];
  for (const kind of HOST_NAMESPACES) if (spec[kind] === true) access.push({ kind, path: [...path, kind] });
  toList(spec.volumes).forEach((volume, index) => {
    if (isObject(volume) && isObject(volume.hostPath))
      access.push({ kind: 'hostPath', path: [...path, 'volumes', index, 'hostPath'] });
  });
  for (const list of ['initContainers', 'containers']) {
    toList(spec[list]).forEach((container, index) => {
      if (!isObject(container)) return;
      const at = (...steps: Path): Path => [...path, list, index, ...steps];
      if (isObject(container.securityContext) && container.securityContext.privileged === true)
        access.push({ kind: 'privileged', path: at('securityContext', 'privileged') });
      toList(container.ports).forEach((port, portIndex) => {
        if (isObject(port) && typeof port.hostPort === 'number' && port.hostPort > 0)
          access.push({ kind: 'hostPort', path: at('ports', portIndex, 'hostPort') });
      });
      toList(container.env).forEach((entry, envIndex) => {
        if (isObject(entry) && typeof entry.name === 'string' && PLATFORM_ENV_NAME.test(entry.name))
          switches.push({ container: at(), name: entry.name, value: entry.value, path: at('env', envIndex, 'value') });
      });
    });
  }
  return { access, switches };
}
