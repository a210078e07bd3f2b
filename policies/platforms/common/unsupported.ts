import { formatPath, type Path } from '../../util/path';
import { listSome } from '../../util/words';
import type { HostAccess } from '../../kubernetes/node-requirements';
import { getQuantityPath, LIST_NAMES, type Pod } from '../../kubernetes/pod';
import { runsOnEachNode, type Workload } from '../../workloads/workload';
import type { MetadataReader } from '../../workloads/metadata-reader';
import {
  createPlatformInput,
  type PlatformInput,
  type Placement,
  type Platform,
  type PlatformProblem,
} from '../platform';
import type { ChecksByRule } from './base';
import { checkDefaultSize, checkPodLevelResources } from './checks';

export type PodFeature = HostAccess['kind'] | 'gpu';

export interface FeatureUse {
  readonly kind: PodFeature;
  readonly path: Path;
}

const FEATURE_WORDS: Readonly<Record<PodFeature, string>> = {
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
export function findFeatureUses(pod: Pod | null, features: readonly PodFeature[]): FeatureUse[] {
  const uses: FeatureUse[] = (pod?.demands?.access ?? []).filter(({ kind }) => features.includes(kind));
  if (pod === null || !features.includes('gpu')) return uses;
  for (const block of pod.containers)
    for (const list of LIST_NAMES)
      for (const [resource, amount] of block[list])
        if (amount > 0n && ACCELERATOR.test(resource))
          uses.push({ kind: 'gpu', path: getQuantityPath(block, list, resource) });
  return uses;
}

export interface RestrictedInput extends PlatformInput {
  /** The features that the pod uses and the platform lacks. */
  readonly unsupported: readonly FeatureUse[];
  /** Whether the pod is meant for the platform. This is also true for a DaemonSet that cannot run there. */
  readonly isSelected: boolean;
}

/**
 * Builds the input for a platform that runs no DaemonSets and lacks the features. Call it after all other reads,
 * because it copies the reader's results.
 */
export function createRestrictedInput(
  workload: Workload,
  reader: MetadataReader,
  isSelected: boolean,
  features: readonly PodFeature[],
): RestrictedInput {
  const skip = runsOnEachNode(workload) ? 'daemon-set' : isSelected ? undefined : 'not-labelled';
  return { ...createPlatformInput(reader), skip, isSelected, unsupported: findFeatureUses(workload.pod, features) };
}

/**
 * Returns the checks that all such platforms share. The catalog is read only when a check runs, as it may not be set
 * yet.
 */
export function createRestrictedChecks(platform: Pick<Platform, 'profile' | 'catalog'>): ChecksByRule<RestrictedInput> {
  const { name } = platform.profile;
  return {
    'unsupported-feature': (placement) => checkUnsupportedFeatures(placement, name),
    'daemon-set': (placement) => checkDaemonSet(placement, name),
    'default-size': (placement) => checkDefaultSize(placement, name, platform.catalog[0]),
    'ignored-resources': (placement) => checkPodLevelResources(placement, name),
  };
}

function checkUnsupportedFeatures(
  { workload, input: { unsupported }, fit }: Placement<RestrictedInput>,
  name: string,
): PlatformProblem[] {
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
      suggestions: [
        { text: `remove ${fields}${leaves}`, edits: unsupported.map(({ path }) => ({ path, value: null })) },
      ],
    },
  ];
}

/** Every node has these labels, including the platform's, so selecting by them excludes nothing. */
const ON_EVERY_NODE = /^(?:beta\.)?kubernetes\.io\/(?:os|arch)$/;

/** Reports a DaemonSet that cannot run on the platform. One that selects its nodes is assumed to be meant for those. */
function checkDaemonSet({ workload, input, skip }: Placement<RestrictedInput>, name: string): PlatformProblem[] {
  if (skip !== 'daemon-set' || !input.isSelected || workload.shape.copies !== 'per-node') return [];
  const { pod, title } = workload;
  if (pod === null || pod.demands?.nodeLabels.some(({ key }) => !ON_EVERY_NODE.test(key))) return [];
  if (pod.demands !== undefined && pod.demands.unknowns.length > 0) return [];
  const message =
    `${title} does not run on ${name}, so the pods there go without it. ` +
    'Give those that need it a sidecar. If it is meant for your own nodes, say so with a node selector or affinity.';
  return [{ message, path: ['kind'] }];
}
