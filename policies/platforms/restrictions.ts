import { EMPTY_LIST } from '../util/lists';
import { getAmount, getSourcePath, type Container, type Pod } from '../kubernetes/pod';
import type { Quantity } from '../kubernetes/quantity';
import { findPeak } from '../kubernetes/requests';
import type { Volume } from '../workloads/volumes';
import { runsOnEachNode, type Workload } from '../workloads/workload';
import { listFeatureUses, type FeatureUse, type PodFeature } from './features';

// Each platform lists what it refuses, other than sizes, as a table in restrictions.ts in its folder. This file matches
// a pod against such a table, and rules/restrictions.ts words the findings.

/** One row of a platform's table. The first row that matches a use of a feature decides. */
export interface Restriction {
  readonly feature: PodFeature;
  /** Replaces the feature's usual words in messages, as in `an EBS volume`. */
  readonly words?: string;
  /**
   * What the platform does with the pod. Only `refused` takes its flavor away. `ignored` means that the pod runs
   * without the feature.
   */
  readonly effect: 'refused' | 'needs-approval' | 'may-be-refused' | 'ignored';
  /** `documented` by the vendor, `observed` in users' reports, or `inferred`. The platform's page names the sources. */
  readonly evidence: 'documented' | 'observed' | 'inferred';
  /** The row matches only these values, or all but these. */
  readonly only?: readonly string[];
  readonly except?: readonly string[];
  /** A hostPath volume in this folder is allowed if no container can write to it. */
  readonly exceptReadOnlyIn?: string;
  /** For ephemeral storage: the most that a pod may request, and what a container without a request counts as. */
  readonly storage?: { readonly max: Quantity; readonly unstated?: Quantity; readonly unstatedInDaemonSet?: Quantity };
}

export interface RestrictedUse extends FeatureUse {
  readonly restriction: Restriction;
  /** The pod's total of ephemeral storage. */
  readonly amount?: Quantity;
}

/** The capabilities that a container runtime grants without being asked. */
export const DEFAULT_CAPABILITIES: readonly string[] = [
  ...['AUDIT_WRITE', 'CHOWN', 'DAC_OVERRIDE', 'FOWNER', 'FSETID', 'KILL', 'MKNOD', 'NET_BIND_SERVICE', 'NET_RAW'],
  ...['SETFCAP', 'SETGID', 'SETPCAP', 'SETUID', 'SYS_CHROOT'],
];

export const EPHEMERAL_STORAGE = 'ephemeral-storage';

/** Matches the admitted pod against a platform's table, so that injected containers and default requests count. */
export function findRestrictedUses(
  table: readonly Restriction[],
  workload: Workload,
  pod: Pod,
  volumes: readonly Volume[],
): readonly RestrictedUse[] {
  if (table.length === 0) return EMPTY_LIST;
  const uses = listFeatureUses(pod, volumes).flatMap((use): RestrictedUse | [] => {
    const restriction = table.find((row) => matches(row, use));
    return restriction ? { ...use, restriction } : [];
  });
  const storageRow = table.find(({ storage }) => storage);
  const excess = storageRow && findExcessStorage(storageRow, workload, pod);
  return excess ? [...uses, excess] : uses;
}

export function isRefusal({ restriction }: RestrictedUse): boolean {
  return restriction.effect === 'refused';
}

function matches({ feature, only, except, exceptReadOnlyIn }: Restriction, use: FeatureUse): boolean {
  const { kind, value = '', isReadOnly } = use;
  if (kind !== feature || only?.includes(value) === false || except?.includes(value)) return false;
  return !(isReadOnly && exceptReadOnlyIn !== undefined && `${value}/`.startsWith(exceptReadOnlyIn));
}

function findExcessStorage(restriction: Restriction, workload: Workload, pod: Pod): RestrictedUse | undefined {
  const { max = 0n, unstated = 0n, unstatedInDaemonSet = unstated } = restriction.storage ?? {};
  const getStated = ({ requests }: Container): Quantity => getAmount(requests, EPHEMERAL_STORAGE);
  const fallback = runsOnEachNode(workload) ? unstatedInDaemonSet : unstated;
  const amount = findPeak(pod.containers, (each) => getStated(each) || (each.role === 'init' ? 0n : fallback));
  if (amount <= max) return undefined;
  const largest = pod.containers.reduce((a, b) => (getStated(b) > getStated(a) ? b : a));
  const path =
    getStated(largest) > 0n ? getSourcePath(largest, 'requests', EPHEMERAL_STORAGE) : [...pod.path, 'containers'];
  return { kind: 'ephemeralStorage', path, amount, restriction };
}
