import { isObject, type JsonObject } from '../util/json';
import { compactList, EMPTY_LIST, toList } from '../util/lists';
import type { Path } from '../util/path';
import { peek, peekText } from '../kubernetes/field-reader';

/** What a volume, a claim, a PersistentVolume or a StorageClass says about the storage behind it. */
export interface StorageRef {
  /** The CSI driver, or the name of the built-in volume plugin. */
  readonly driver?: string;
  readonly claimName?: string;
  readonly volumeName?: string;
  /** This is `DEFAULT_STORAGE_CLASS` for a claim that names no class. */
  readonly storageClass?: string;
}

/** A volume that is backed by a storage driver. */
export interface Volume extends StorageRef {
  readonly path: Path;
}

export const DEFAULT_STORAGE_CLASS = '';

/** Reads the volumes of a pod's spec that have a storage driver, and a StatefulSet's claim templates. */
export function readVolumes(object: JsonObject, spec: unknown, template: Path): readonly Volume[] {
  const [own, claims] = [toList(peek(spec, 'volumes')), toList(peek(object, 'spec', 'volumeClaimTemplates'))];
  if (own.length + claims.length === 0) return EMPTY_LIST;
  const volumes: Volume[] = [];
  own.forEach((volume, index) => {
    const storage = isObject(volume) ? readVolumeSource(volume) : undefined;
    if (storage) volumes.push({ ...storage, path: [...template, 'spec', 'volumes', index] });
  });
  claims.forEach((claim, index) => {
    volumes.push({ ...readClaim(claim), path: ['spec', 'volumeClaimTemplates', index] });
  });
  return compactList(volumes);
}

/** Reads a pod's volume, or the spec of a PersistentVolume, which has the same fields. */
export function readVolumeSource(source: JsonObject): StorageRef | undefined {
  const { csi, awsElasticBlockStore, persistentVolumeClaim, ephemeral } = source;
  if (csi != null) return { driver: peekText(csi, 'driver') };
  if (awsElasticBlockStore != null) return { driver: 'kubernetes.io/aws-ebs' };
  if (persistentVolumeClaim != null) return { claimName: peekText(persistentVolumeClaim, 'claimName') };
  return ephemeral == null ? undefined : readClaim(peek(ephemeral, 'volumeClaimTemplate'));
}

/** Reads a PersistentVolumeClaim or a template for one. */
export function readClaim(claim: unknown): StorageRef {
  // As in Kubernetes, the deprecated annotation wins over the field.
  const className =
    peek(claim, 'metadata', 'annotations', 'volume.beta.kubernetes.io/storage-class') ??
    peek(claim, 'spec', 'storageClassName');
  const volumeName = peekText(claim, 'spec', 'volumeName');
  if (typeof className === 'string' && className !== '') return { storageClass: className, volumeName };
  return className == null && volumeName === undefined ? { storageClass: DEFAULT_STORAGE_CLASS } : { volumeName };
}
