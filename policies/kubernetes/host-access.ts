import { isObject, type JsonObject } from '../util/json';
import { toList } from '../util/lists';
import type { Path } from '../util/path';
import { peek, peekList, peekText } from './field-reader';
import { findPlaceholder } from './placeholder';

const HOST_NAMESPACES = ['hostNetwork', 'hostPID', 'hostIPC'] as const;
const CONTAINER_LISTS = ['initContainers', 'containers'];
/** An environment variable named like `__NAME__` is meant for the platform, not for the program. */
const PLATFORM_ENV_NAME = /^__\w+__$/;

/** A field with which a pod reaches into its node, or gets more privileges there. */
export interface HostAccess {
  readonly kind:
    | (typeof HOST_NAMESPACES)[number]
    | 'hostPort'
    | 'hostPath'
    | 'privileged'
    | 'allowPrivilegeEscalation'
    | 'capabilities';
  readonly path: Path;
  /** The name of the added capability, or the folder of a hostPath volume. */
  readonly value?: string;
  /** Whether no container can write to the hostPath volume. */
  readonly isReadOnly?: boolean;
}

/** An environment variable with which a container configures the platform. */
export interface PlatformEnvVar {
  readonly container: Path;
  readonly name: string;
  readonly value: unknown;
  readonly path: Path;
}

/** Walks a pod's volumes and containers once, for both lists. Fields of the wrong type are ignored. */
export function readHostAccess(spec: JsonObject, path: Path): { access: HostAccess[]; switches: PlatformEnvVar[] } {
  const access: HostAccess[] = [];
  const switches: PlatformEnvVar[] = [];
  for (const kind of HOST_NAMESPACES) if (spec[kind] === true) access.push({ kind, path: [...path, kind] });
  toList(spec.volumes).forEach((volume, index) => {
    if (!isObject(volume) || !isObject(volume.hostPath)) return;
    const [value, isReadOnly] = [peekText(volume.hostPath, 'path'), isMountedReadOnly(spec, volume.name)];
    access.push({ kind: 'hostPath', path: [...path, 'volumes', index, 'hostPath'], value, isReadOnly });
  });
  for (const list of CONTAINER_LISTS) {
    toList(spec[list]).forEach((container, index) => {
      if (!isObject(container)) return;
      const at = (...steps: Path): Path => [...path, list, index, ...steps];
      const { securityContext } = container;
      if (isObject(securityContext)) {
        for (const kind of ['privileged', 'allowPrivilegeEscalation'] as const)
          if (securityContext[kind] === true) access.push({ kind, path: at('securityContext', kind) });
        peekList(securityContext.capabilities, 'add').forEach((name, position) => {
          if (typeof name !== 'string' || findPlaceholder(name) !== undefined) return;
          const field = at('securityContext', 'capabilities', 'add', position);
          access.push({ kind: 'capabilities', path: field, value: name.toUpperCase() });
        });
      }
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

function isMountedReadOnly(spec: JsonObject, volume: unknown): boolean {
  return CONTAINER_LISTS.flatMap((list) => peekList(spec, list))
    .flatMap((container) => peekList(container, 'volumeMounts'))
    .every((mount) => peek(mount, 'name') !== volume || peek(mount, 'readOnly') === true);
}
