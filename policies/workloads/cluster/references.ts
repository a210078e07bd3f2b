import type { Reference } from '../identity';
import { inferOwners } from '../inferred-owners';
import { DEFAULT_STORAGE_CLASS, type StorageRef, type Volume } from '../volumes';
import type { Workload } from '../workload';
import type { AdmissionContext } from './admission-context';
import { isKind, type ClusterObject } from './cluster-object';

// Most cluster objects apply to a whole namespace. Those in this file concern single workloads: a claim that a volume
// names, and a VerticalPodAutoscaler that names its target. The index keeps them under keys, to find them directly.

/** An object that was found under a key. It is not certain if it may be patched, or if its copies differ. */
export interface ReferencedObject {
  readonly object: ClusterObject;
  readonly isCertain: boolean;
  /** The copy that was read from a cluster, if that is another object. */
  readonly live?: ClusterObject;
}

export type ReferenceLookup = (key: string) => readonly ReferencedObject[];

const toTargetKey = ({ kind, name }: Reference): string => `VerticalPodAutoscaler/${kind}/${name}`;

/** Returns the keys of an object that concerns single workloads, and undefined for any other. */
export function listReferenceKeys(object: ClusterObject): string[] | undefined {
  const key = `${object.kind}/${object.name}`;
  if (isKind(object, 'VerticalPodAutoscaler')) return object.spec.target ? [toTargetKey(object.spec.target)] : [];
  if (isKind(object, 'StorageClass'))
    return object.spec.isDefault ? [key, `StorageClass/${DEFAULT_STORAGE_CLASS}`] : [key];
  return object.kind === 'PersistentVolumeClaim' || object.kind === 'PersistentVolume' ? [key] : undefined;
}

/** Follows a volume through its claim to a driver, as far as the objects are known. */
export function resolveVolume(volume: Volume, find: ReferenceLookup): Volume {
  const candidates = listStorageKeys(volume).map(find);
  const [found, other] = candidates.find(({ length }) => length > 0) ?? [];
  if (!found?.isCertain || other !== undefined) return volume;
  return resolveVolume({ ...(found.object.spec as StorageRef), path: volume.path }, find);
}

/** A claim that names its PersistentVolume gets that one, whatever its class would provision. */
function listStorageKeys({ claimName, volumeName, storageClass }: StorageRef): string[] {
  const names = { PersistentVolumeClaim: claimName, PersistentVolume: volumeName, StorageClass: storageClass };
  return Object.entries(names).flatMap(([kind, name]) => (name === undefined ? [] : `${kind}/${name}`));
}

/**
 * Finds the VerticalPodAutoscaler of a workload, of its owners, or of `user`, a Rollout that takes its template. An
 * active one wins over one that only recommends.
 */
export function findVerticalAutoscaler(
  workload: Workload,
  user: Workload | undefined,
  find: ReferenceLookup,
): AdmissionContext['verticalAutoscaler'] {
  const targets = [workload, user ?? [], workload.owner ?? [], inferOwners(workload)].flat();
  const found = targets.flatMap((target) => find(toTargetKey(target)).flatMap(withRecommendations));
  return found.find(({ spec }) => spec.isActive) ?? found.find(({ spec }) => spec.recommendations.length > 0);
}

/** The repository's copy has no status, so it takes that of the cluster's copy. An uncertain one recommends nothing. */
function withRecommendations({ object, isCertain, live }: ReferencedObject): ClusterObject<'VerticalPodAutoscaler'>[] {
  if (!isKind(object, 'VerticalPodAutoscaler')) return [];
  const source = live && isKind(live, 'VerticalPodAutoscaler') ? live : object;
  return [{ ...object, spec: { ...object.spec, recommendations: isCertain ? source.spec.recommendations : [] } }];
}
