import { isList, isObject } from '../util/json';
import { peek, peekText } from '../kubernetes/field-reader';

/** What sidecar injectors read from a pod's spec, apart from the containers' names and resources. */
export interface SpecFacts {
  readonly usesHostNetwork: boolean;
  /** Whether the pod turns off the service account's token and does not mount one itself. */
  readonly lacksToken: boolean;
  /** Whether an inline gcsfuse volume asks for its metadata to be prefetched. */
  readonly prefetchesMetadata: boolean;
  /** Whether the pod already has the volume that the gcsfuse injector adds with its sidecar. */
  readonly hasFuseSidecar: boolean;
}

const DEFAULT_FACTS: SpecFacts = {
  usesHostNetwork: false,
  lacksToken: false,
  prefetchesMetadata: false,
  hasFuseSidecar: false,
};

export function readSpecFacts(spec: unknown): SpecFacts {
  if (!isObject(spec)) return DEFAULT_FACTS;
  const usesHostNetwork = spec.hostNetwork === true;
  const lacksToken = spec.automountServiceAccountToken === false && !hasItem(spec.containers, mountsToken);
  const prefetchesMetadata = hasItem(spec.volumes, asksForPrefetch);
  const hasFuseSidecar = hasItem(spec.volumes, (volume) => peek(volume, 'name') === 'gke-gcsfuse-tmp');
  return usesHostNetwork || lacksToken || prefetchesMetadata || hasFuseSidecar
    ? { usesHostNetwork, lacksToken, prefetchesMetadata, hasFuseSidecar }
    : DEFAULT_FACTS;
}

function hasItem(list: unknown, test: (item: unknown) => boolean): boolean {
  return isList(list) && list.some(test);
}

function mountsToken(container: unknown): boolean {
  return hasItem(peek(container, 'volumeMounts'), (mount) => /serviceaccount/.test(peekText(mount, 'mountPath') ?? ''));
}

function asksForPrefetch(volume: unknown): boolean {
  if (peek(volume, 'csi', 'driver') !== 'gcsfuse.csi.storage.gke.io') return false;
  const attribute = (key: string): string => peekText(volume, 'csi', 'volumeAttributes', key) ?? '';
  // The bucket `_` stands for all buckets, which cannot be prefetched.
  return /^[Tt]rue$/.test(attribute('gcsfuseMetadataPrefetchOnMount')) && attribute('bucketName') !== '_';
}
