import { createInjectedContainer, parseInjectedQuantities } from '../../kubernetes/injected';
import type { Container } from '../../kubernetes/pod';
import { readResourceBlock } from '../../kubernetes/read-resources';
import type { FieldRef } from '../field-ref';

/**
 * A container that a controller adds to a pod. Its requests and limits are from the controller's source, as
 * `CPU/memory`.
 */
export interface ControllerContainer {
  readonly by: string;
  readonly name: string;
  readonly role: Container['role'];
  readonly requests: string;
  readonly limits: string;
}

/** `cause` is the field that makes the controller add the container. */
export function addControllerContainer(
  { by, name, role, requests, limits }: ControllerContainer,
  cause: FieldRef,
): Container {
  return createInjectedContainer(name, role, cause.path, {
    by,
    figures: parseInjectedQuantities('controller', requests, limits),
    fields: {},
  });
}

/**
 * Adds a container whose default requests and limits are replaced as a whole by `options.resources`, if that is set.
 */
export function addConfigurableContainer(addition: ControllerContainer, options: FieldRef, cause: FieldRef): Container {
  const resources = options.at('resources');
  if (!resources.isSet) return addControllerContainer(addition, cause);
  const block = readResourceBlock({ resources: resources.value }, addition.name, options.path, options.reader);
  // The manifest holds these quantities, so they are edited in place like those of any other container.
  return { ...block, role: addition.role, resizePolicy: [], isInjected: false };
}
