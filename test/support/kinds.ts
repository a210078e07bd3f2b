import { container, template } from './pods';

export const SMALL = template([container('100m/100Mi')]);

export function object(apiVersion, kind, spec) {
  return { apiVersion, kind, metadata: { name: 'web', namespace: 'shop' }, spec };
}

export function ownedBy(kind, owned) {
  return { ...owned, metadata: { ...owned.metadata, ownerReferences: [{ kind, name: 'web', controller: true }] } };
}

/** The spec of a RayCluster with one group of workers. */
export function rayCluster(group, rest = {}) {
  return {
    headGroupSpec: { template: SMALL },
    workerGroupSpecs: [{ groupName: 'cpu', template: SMALL, ...group }],
    ...rest,
  };
}
