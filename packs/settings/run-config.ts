import { configure, type Config } from '../../policies/settings/config';
import type { Settings } from '../../policies/settings/settings';
import { ClusterIndex } from '../../policies/workloads/cluster/cluster-index';
import { readConfiguredObjects } from '../../policies/workloads/configured-objects';

/** The configuration of a run over files, which may render them. */
export interface RunConfig extends Config {
  /** The cluster's objects as they are written, because a render may need the ConfigMaps and Secrets among them. */
  readonly givenObjects?: readonly unknown[];
}

export interface ClusterInput {
  /** The namespace of the objects that state none. */
  readonly namespace?: string;
  /** Objects of the cluster, in addition to those of the `clusterObjects` setting. */
  readonly extraObjects?: readonly object[];
}

export function configureRun(settings: Settings, { namespace, extraObjects = [] }: ClusterInput = {}): RunConfig {
  // The cluster's objects are read last, because the default namespace applies to them too.
  const config = { ...configure({ ...settings, clusterObjects: undefined }), namespace };
  const storedObjects = settings.clusterObjects ?? [];
  const clusterObjects = new ClusterIndex([
    ...readConfiguredObjects(storedObjects, 'settings', config),
    ...readConfiguredObjects(extraObjects, 'flag', config),
  ]);
  return { ...config, clusterObjects, givenObjects: [...extraObjects, ...storedObjects] };
}
