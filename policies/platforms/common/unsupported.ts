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

/** Such as `nvidia.com/gpu`, `aliyun.com/gpu-mem` and `google.com/tpu`. */
const ACCELERATOR = /\/[gt]pu(?:$|[.-])/;

/** Where the manifest asks for any of the features. */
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
  /** What it asks for that the platform lacks. */
  readonly unsupported: readonly Use[];
  /** It would go to the platform, were it no DaemonSet. */
  readonly isSelected: boolean;
}

/** The arrival on a platform that runs no DaemonSet and lacks the features. The reader has read all its markers. */
export function restricted(
  workload: Workload,
  reader: MetadataReader,
  isSelected: boolean,
  features: readonly Feature[],
): RestrictedArrival {
  const skip = runsOnEachNode(workload) ? 'daemon-set' : isSelected ? undefined : 'not-labelled';
  return { ...inputFrom(reader), skip, isSelected, unsupported: usesOf(workload.pod, features) };
}

/** What every such platform has to say. Its catalog is read when a note needs it. */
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

/** Every node has these, the platform's too. */
const ON_EVERY_NODE = /^(?:beta\.)?kubernetes\.io\/(?:os|arch)$/;

/** One that chooses its nodes is taken to be meant for those. */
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
