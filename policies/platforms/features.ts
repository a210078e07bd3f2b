import type { Path } from '../util/path';
import type { HostAccess } from '../kubernetes/host-access';
import { getQuantityPath, LIST_NAMES, type Pod } from '../kubernetes/pod';
import type { Volume } from '../workloads/volumes';

/** Something that a pod can ask for and that a platform may lack. */
export type PodFeature =
  | HostAccess['kind']
  | 'gpu'
  | 'inferentia'
  | 'otherOs'
  | 'otherArchitecture'
  | 'volumeDriver'
  | 'storageClass'
  | 'ephemeralStorage';

/** One field that asks for a feature. `value` also holds the name of a volume's driver or StorageClass. */
export interface FeatureUse extends Omit<HostAccess, 'kind'> {
  readonly kind: PodFeature;
  /** The injected container that uses the feature, and its injector. The manifest then has no such field. */
  readonly injected?: { readonly container: string; readonly by: string };
}

/** Matches resource names such as `nvidia.com/gpu`, `aliyun.com/gpu-mem`, `google.com/tpu` and `nvidia.com/mig-1g.5gb`. */
const GPU = /\/[gt]pu(?:$|[.-])|^nvidia\.com\/mig-|^gpu\./;
const INFERENTIA = /^aws\.amazon\.com\/neuron/;

/** Lists the features that the admitted pod uses, apart from ephemeral storage, which is a sum. */
export function listFeatureUses(pod: Pod, volumes: readonly Volume[]): FeatureUse[] {
  const { access = [], otherOs, otherArchitecture } = pod.demands ?? {};
  const uses: FeatureUse[] = [...access, ...listDeviceUses(pod)];
  if (otherOs) uses.push({ kind: 'otherOs', path: otherOs });
  if (otherArchitecture) uses.push({ kind: 'otherArchitecture', path: otherArchitecture });
  for (const { name, path, injection, injectedCapabilities } of pod.containers) {
    if (injectedCapabilities === undefined) continue;
    const injected = { container: name, by: injection?.by ?? '' };
    for (const value of injectedCapabilities) uses.push({ kind: 'capabilities', value, path, injected });
  }
  for (const { path, driver, storageClass } of volumes) {
    if (driver !== undefined) uses.push({ kind: 'volumeDriver', value: driver, path });
    else if (storageClass !== undefined) uses.push({ kind: 'storageClass', value: storageClass, path });
  }
  return uses;
}

/** Returns the path of the first request or limit for a GPU or TPU. */
export function findGpu(pod: Pod | null): Path | undefined {
  return pod ? listDeviceUses(pod).find(({ kind }) => kind === 'gpu')?.path : undefined;
}

function listDeviceUses({ containers }: Pod): FeatureUse[] {
  const uses: FeatureUse[] = [];
  for (const container of containers) {
    for (const list of LIST_NAMES) {
      for (const [resource, amount] of container[list]) {
        const kind = GPU.test(resource) ? 'gpu' : INFERENTIA.test(resource) ? 'inferentia' : undefined;
        // A request that Kubernetes copied from the limit is not in the manifest.
        if (kind && amount > 0n && (container.written ?? container)[list].has(resource))
          uses.push({ kind, path: getQuantityPath(container, list, resource) });
      }
    }
  }
  return uses;
}
