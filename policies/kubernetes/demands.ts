import { isList, isObject, type JsonObject } from '../util/json';
import { NONE } from '../util/lists';
import type { Path } from '../util/path';
import { peek, UNKNOWN } from './field-reader';

const HOST_NAMESPACES = ['hostNetwork', 'hostPID', 'hostIPC'] as const;
const REQUIRED = 'requiredDuringSchedulingIgnoredDuringExecution';
/** How a variable is named that is meant for the platform and not for the program. */
const SWITCH_NAME = /^__\w+__$/;

export interface HostAccess {
  readonly kind: (typeof HOST_NAMESPACES)[number] | 'hostPort' | 'hostPath' | 'privileged';
  readonly path: Path;
}

/** A label that the node selector or a required node affinity asks about. */
export interface NodeLabel {
  readonly key: string;
  /** One of these will do. Empty where the affinity names none that it wants. */
  readonly values: readonly unknown[];
  readonly path: Path;
}

export interface Switch {
  readonly container: Path;
  readonly name: string;
  readonly value: unknown;
  readonly path: Path;
}

/** What a pod asks of the machine that runs it, beside resources. A value may be unknown, or of any type. */
export interface Demands {
  readonly access: readonly HostAccess[];
  readonly nodeLabels: readonly NodeLabel[];
  readonly tolerations: readonly { readonly key: unknown; readonly value: unknown }[];
  /** Where it has required terms. */
  readonly antiAffinity: Path | undefined;
  /** Required or preferred. */
  readonly hasAntiAffinity: boolean;
  readonly switches: readonly Switch[];
  /** Whole selectors and lists of tolerations that the host does not know yet. */
  readonly unknowns: readonly Path[];
}

interface HostUse {
  readonly access: HostAccess[];
  readonly switches: Switch[];
}

export const NO_DEMANDS: Demands = {
  access: [],
  nodeLabels: [],
  tolerations: [],
  antiAffinity: undefined,
  hasAntiAffinity: false,
  switches: [],
  unknowns: [],
};

/** Undefined for the many pods that make none. A field of the wrong type is passed over. */
export function readDemands(spec: JsonObject, path: Path): Demands | undefined {
  const { access, switches } = readHostUse(spec, path);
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
      ...itemsOf(known(...nodeTerms)).flatMap((term, index) => readTerm(term, [...path, ...nodeTerms, index])),
    ],
    tolerations: itemsOf(known('tolerations')).map((each) => ({ key: peek(each, 'key'), value: peek(each, 'value') })),
    antiAffinity: itemsOf(known(...podTerms)).length > 0 ? [...path, ...podTerms] : undefined,
    hasAntiAffinity: isObject(peek(spec, 'affinity', 'podAntiAffinity')),
    switches,
    unknowns,
  };
}

function itemsOf(list: unknown): readonly unknown[] {
  return isList(list) ? list : NONE;
}

function readTerm(term: unknown, path: Path): NodeLabel[] {
  return itemsOf(peek(term, 'matchExpressions')).flatMap((expression, index) => {
    const [key, operator, values] = ['key', 'operator', 'values'].map((field) => peek(expression, field));
    if (typeof key !== 'string') return [];
    const wanted = operator !== 'In' ? [] : values === UNKNOWN ? [UNKNOWN] : itemsOf(values);
    return { key, values: wanted, path: [...path, 'matchExpressions', index] };
  });
}

function readHostUse(spec: JsonObject, path: Path): HostUse {
  const use: HostUse = { access: [], switches: [] };
  for (const kind of HOST_NAMESPACES) if (spec[kind] === true) use.access.push({ kind, path: [...path, kind] });
  for (const [index, volume] of itemsOf(spec.volumes).entries()) {
    if (isObject(volume) && isObject(volume.hostPath))
      use.access.push({ kind: 'hostPath', path: [...path, 'volumes', index, 'hostPath'] });
  }
  addUseOf(itemsOf(spec.initContainers), path, 'initContainers', use);
  addUseOf(itemsOf(spec.containers), path, 'containers', use);
  return use;
}

function addUseOf(containers: readonly unknown[], path: Path, list: string, { access, switches }: HostUse): void {
  for (let index = 0; index < containers.length; index++) {
    const container = containers[index];
    if (!isObject(container)) continue;
    if (isObject(container.securityContext) && container.securityContext.privileged === true)
      access.push({ kind: 'privileged', path: [...path, list, index, 'securityContext', 'privileged'] });
    const ports = itemsOf(container.ports);
    for (let each = 0; each < ports.length; each++) {
      const port = ports[each];
      if (isObject(port) && typeof port.hostPort === 'number' && port.hostPort > 0)
        access.push({ kind: 'hostPort', path: [...path, list, index, 'ports', each, 'hostPort'] });
    }
    const variables = itemsOf(container.env);
    for (let each = 0; each < variables.length; each++) {
      const entry = variables[each];
      if (!isObject(entry) || typeof entry.name !== 'string' || !SWITCH_NAME.test(entry.name)) continue;
      const at = [...path, list, index];
      switches.push({ container: at, name: entry.name, value: entry.value, path: [...at, 'env', each, 'value'] });
    }
  }
}
