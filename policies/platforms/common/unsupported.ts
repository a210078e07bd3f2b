import { formatPath, type Path } from '../../util/path';
import { listSome } from '../../util/words';
import type { HostAccess } from '../../kubernetes/demands';
import { figurePath, LIST_NAMES, type Pod } from '../../kubernetes/pod';
import { runsOnEachNode, type Workload } from '../../workloads/workload';
import type { MetadataReader } from '../../workloads/metadata-reader';
import { inputFrom, type Arrival, type Placement, type Platform, type PlatformNote } from '../platform';
import type { NotesByRule } from './base';
import { notesOnDefaultSize, notesOnPodLevel } from './notes';

export type Feature = HostAccess['kind'] | 'gpu';

export interface Use {
  readonly kind: Feature;
  readonly path: Path;
}

const FEATURE_WORDS: Readonly<Record<Feature, string>> = {
  hostNetwork: "the host's network",
  hostPID: "the host's processes",
  hostIPC: "the host's IPC",
  hostPort: 'a host port',
  hostPath: 'a hostPath volume',
  privileged: 'a privileged container',
  gpu: 'a GPU',
};

/** Matches resource names such as `nvidia.com/gpu`, `aliyun.com/gpu-mem` and `google.com/tpu`. */
const ACCELERATOR = /\/[gt]pu(?:$|[.-])/;

/** Finds each field of the pod that uses one of the features. */
export function usesOf(pod: Pod | null, features: readonly Feature[]): Use[] {
  const uses: Use[] = (pod?.demands?.access ?? []).filter(({ kind }) => features.includes(kind));
  if (pod === null || !features.includes('gpu')) return uses;
  for (const block of pod.containers)
    for (const list of LIST_NAMES)
      for (const [resource, amount] of block[list])
        if (amount > 0n && ACCELERATOR.test(resource))
          uses.push({ kind: 'gpu', path: figurePath(block, list, resource) });
  return uses;
}

export interface RestrictedArrival extends Arrival {
  /** The features that the pod uses and the platform lacks. */
  readonly unsupported: readonly Use[];
  /** Whether the pod is meant for the platform. This is also true for a DaemonSet that cannot run there. */
  readonly isSelected: boolean;
}

/**
 * Builds the input for a platform that runs no DaemonSets and lacks the features. Call it after all other reads,
 * because it copies the reader's results.
 */
export function restricted(
  workload: Workload,
  reader: MetadataReader,
  isSelected: boolean,
  features: readonly Feature[],
): RestrictedArrival {
  const skip = runsOnEachNode(workload) ? 'daemon-set' : isSelected ? undefined : 'not-labelled';
  return { ...inputFrom(reader), skip, isSelected, unsupported: usesOf(workload.pod, features) };
}

/**
 * Returns the checks that all such platforms share. The catalog is read only when a check runs, as it may not be set
 * yet.
 */
export function restrictedNotes(platform: Pick<Platform, 'profile' | 'catalog'>): NotesByRule<RestrictedArrival> {
  const { name } = platform.profile;
  return {
    'unsupported-feature': (placement) => notesOnUnsupported(placement, name),
    'daemon-set': (placement) => notesOnDaemonSet(placement, name),
    'default-size': (placement) => notesOnDefaultSize(placement, name, platform.catalog[0]),
    'ignored-resources': (placement) => notesOnPodLevel(placement, name),
  };
}

function notesOnUnsupported(
  { workload, arrival: { unsupported }, fit }: Placement<RestrictedArrival>,
  name: string,
): PlatformNote[] {
  const [first] = unsupported;
  if (first === undefined || fit === null) return [];
  const features = [...new Set(unsupported.map(({ kind }) => FEATURE_WORDS[kind]))];
  const what = features.length === 1 ? features.join() : `${features.length} features (${features.join(', ')})`;
  const depth = workload.pod?.path.length;
  const fields = listSome(unsupported.map(({ path }) => formatPath(path.slice(depth))));
  const leaves = unsupported.some(({ kind }) => kind === 'hostPath') ? ', which leaves an empty directory' : '';
  return [
    {
      message: `${workload.title} uses ${what}, which ${name} does not support. Such a pod needs a node of your own.`,
      path: first.path,
      waysOut: [{ text: `remove ${fields}${leaves}`, edits: unsupported.map(({ path }) => ({ path, value: null })) }],
    },
  ];
}

/** Every node has these labels, including the platform's, so selecting by them excludes nothing. */
const ON_EVERY_NODE = /^(?:beta\.)?kubernetes\.io\/(?:os|arch)$/;

/** Reports a DaemonSet that cannot run on the platform. One that selects its nodes is assumed to be meant for those. */
function notesOnDaemonSet({ workload, arrival, skip }: Placement<RestrictedArrival>, name: string): PlatformNote[] {
  if (skip !== 'daemon-set' || !arrival.isSelected || workload.shape.copies !== 'per-node') return [];
  const { pod, title } = workload;
  if (pod === null || pod.demands?.nodeLabels.some(({ key }) => !ON_EVERY_NODE.test(key))) return [];
  if (pod.demands !== undefined && pod.demands.unknowns.length > 0) return [];
  const message =
    `${title} does not run on ${name}, so the pods there go without it. ` +
    'Give those that need it a sidecar. If it is meant for your own nodes, say so with a node selector or affinity.';
  return [{ message, path: ['kind'] }];
}
