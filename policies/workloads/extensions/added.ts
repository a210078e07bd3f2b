import { injectedContainer, suppliedBy } from '../../kubernetes/injected';
import type { Container } from '../../kubernetes/pod';
import { readRequirements } from '../../kubernetes/read-resources';
import type { Spot } from '../spot';

/** A container that a controller adds, with the figures of its source code as `CPU/memory`. */
export interface Addition {
  readonly by: string;
  readonly name: string;
  readonly role: Container['role'];
  readonly requests: string;
  readonly limits: string;
}

/** `cause` is the field that brings it in. */
export function added({ by, name, role, requests, limits }: Addition, cause: Spot): Container {
  return injectedContainer(name, role, cause.path, {
    by,
    figures: suppliedBy('controller', requests, limits),
    fields: {},
  });
}

/** For a container whose figures the `resources` of `options` replace as a whole. */
export function addedWith(addition: Addition, options: Spot, cause: Spot): Container {
  const resources = options.at('resources');
  if (!resources.isSet) return added(addition, cause);
  const block = readRequirements({ resources: resources.value }, addition.name, options.path, options.reader);
  // Its figures are edited where they stand, like those of any container.
  return { ...block, role: addition.role, resizePolicy: [], isInjected: false };
}
