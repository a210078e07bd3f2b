import { injectedContainer, suppliedBy } from '../../kubernetes/injected';
import type { Container } from '../../kubernetes/pod';
import { readRequirements } from '../../kubernetes/read-resources';
import type { Spot } from '../spot';

/**
 * A container that a controller adds to a pod. Its requests and limits are from the controller's source, as
 * `CPU/memory`.
 */
export interface Addition {
  readonly by: string;
  readonly name: string;
  readonly role: Container['role'];
  readonly requests: string;
  readonly limits: string;
}

/** `cause` is the field that makes the controller add the container. */
export function added({ by, name, role, requests, limits }: Addition, cause: Spot): Container {
  return injectedContainer(name, role, cause.path, {
    by,
    figures: suppliedBy('controller', requests, limits),
    fields: {},
  });
}

/**
 * Adds a container whose default requests and limits are replaced as a whole by `options.resources`, if that is set.
 */
export function addedWith(addition: Addition, options: Spot, cause: Spot): Container {
  const resources = options.at('resources');
  if (!resources.isSet) return added(addition, cause);
  const block = readRequirements({ resources: resources.value }, addition.name, options.path, options.reader);
  // The manifest holds these quantities, so they are edited in place like those of any other container.
  return { ...block, role: addition.role, resizePolicy: [], isInjected: false };
}
