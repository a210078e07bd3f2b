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

// Fargate, ACS and ECI give each pod a machine of its own. They have no shared nodes, and so run no DaemonSets.

export interface NodelessInput extends PlatformInput {
  /** Whether the pod is meant for the platform. This is also true for a DaemonSet that cannot run there. */
  readonly isSelected: boolean;
}

/** Call this after all other reads, because it copies the reader's results. */
export function createNodelessInput(workload: Workload, reader: MetadataReader, isSelected: boolean): NodelessInput {
  const skip = runsOnEachNode(workload) ? 'daemon-set' : isSelected ? undefined : 'not-labelled';
  return { ...createPlatformInput(reader), skip, isSelected };
}

/** Returns the checks that these platforms share. The catalog is read only when a check runs, as it may be set later. */
export function createNodelessChecks(platform: Pick<Platform, 'profile' | 'catalog'>): ChecksByRule<NodelessInput> {
  const { name } = platform.profile;
  return {
    'daemon-set': (placement) => checkDaemonSet(placement, name),
    'default-size': (placement) => checkDefaultSize(placement, name, platform.catalog[0]),
    'ignored-resources': (placement) => checkPodLevelResources(placement, name),
  };
}

/** Every node has these labels, including the platform's, so selecting by them excludes nothing. */
const ON_EVERY_NODE = /^(?:beta\.)?kubernetes\.io\/(?:os|arch)$/;

/** Reports a DaemonSet that cannot run on the platform. One that selects its nodes is assumed to be meant for those. */
function checkDaemonSet({ workload, input, skip }: Placement<NodelessInput>, name: string): PlatformProblem[] {
  if (skip !== 'daemon-set' || !input.isSelected || workload.shape.copies !== 'per-node') return [];
  const { pod, title } = workload;
  if (pod === null || pod.demands?.nodeLabels.some(({ key }) => !ON_EVERY_NODE.test(key))) return [];
  if (pod.demands !== undefined && pod.demands.unknowns.length > 0) return [];
  const message =
    `${title} does not run on ${name}, so the pods there go without it. ` +
    'Give those that need it a sidecar. If it is meant for your own nodes, say so with a node selector or affinity.';
  return [{ message, path: ['kind'] }];
}
