import type { Problem } from '../../util/problem';
import type { Path } from '../../util/path';
import { NO_NODE_REQUIREMENTS, type NodeRequirements, type NodeLabel } from '../../kubernetes/node-requirements';
import type { Quote } from '../../kubernetes/field-reader';
import { annotationPath, runsOnEachNode, type Workload } from '../../workloads/workload';
import { findGpu } from '../features';
import { MetadataReader } from '../../workloads/metadata-reader';
import { createPlatformInput, type PlatformInput, type Placement, type PodScope } from '../platform';
import { balancedClass, daemonSetClass, generalPurposeClass, scaleOutClass, type ComputeClass } from './classes';
import { CLASS_LABEL, PRIMARY, SAFE_TO_EVICT } from './profile';

/** On a Namespace, this label gives a class to the pods that choose none. */
const DEFAULT_CLASS_LABEL = 'cloud.google.com/default-compute-class';
/** A pod that selects its node by one of these labels is billed for the whole node. */
const NODE_CHOICE = /^cloud\.google\.com\/(?:machine-family|gke-accelerator|gke-tpu-accelerator)$/;
/** Workload separation needs a label whose key belongs neither to Google nor to Kubernetes. */
const RESERVED_KEY = /(?:^|\.)(?:kubernetes\.io|k8s\.io|google\.com|gke\.io)\//;

export interface AutopilotInput extends PlatformInput {
  readonly bursts: boolean;
  readonly computeClass: ComputeClass;
  /** The feature that keeps the pod apart from others, for which Autopilot raises it to a higher minimum. */
  readonly raisedBy: { readonly cause: string; readonly path: Path } | undefined;
  /** The path of required anti-affinity. With it, a pod below that higher minimum is refused instead of raised. */
  readonly antiAffinity: Path | undefined;
  /** The container whose requests Autopilot raises, if the pod names one. */
  readonly primary: string | undefined;
}

export type AutopilotPlacement = Placement<AutopilotInput>;

/**
 * Reads what decides a pod's size on Autopilot, other than its resources: the compute class and the placement rules.
 */
export function readAutopilotInput(
  workload: Workload,
  quote: Quote,
  scope: PodScope,
  bursts: boolean,
  namespaceLabels?: ReadonlyMap<string, string>,
): AutopilotInput {
  const reader = new MetadataReader(quote);
  const [pod] = workload.metadata;
  const demands = workload.pod?.demands ?? NO_NODE_REQUIREMENTS;
  reader.unknowns.push(...demands.unknowns);
  const own = demands.nodeLabels
    .filter(({ key }) => key === CLASS_LABEL)
    .flatMap(({ values, path }) => values.flatMap((value) => toClassChoice(reader.string(value, path), path)));
  const isExtended = reader.read(pod, 'annotations', SAFE_TO_EVICT) === 'false';
  const primary = reader.read(pod, 'annotations', PRIMARY);

  const isDaemon = runsOnEachNode(workload);
  const inherited =
    namespaceLabels?.get(DEFAULT_CLASS_LABEL) ??
    (isDaemon ? undefined : namespaceLabels?.get(`${DEFAULT_CLASS_LABEL}-non-daemonset`));
  const choices = own.length > 0 ? own : toClassChoice(inherited, pod.path);
  const computeClass = isDaemon ? daemonSetClass(bursts) : findComputeClass(choices[0]?.name, demands, bursts);
  const separation = demands.nodeLabels.find((label) => isSeparatedBy(label, demands));
  const extended = isExtended
    ? { cause: 'extended duration', path: annotationPath(workload, SAFE_TO_EVICT) }
    : undefined;
  const raisedBy = separation ? { cause: 'workload separation', path: separation.path } : extended;
  // On a Standard cluster, a pod asks for Autopilot through its compute class. A custom class may be such a class.
  const mayAsk = workload.pod === null || reader.unknowns.length + reader.invalid.length > 0 || choices.length > 0;
  return {
    ...createPlatformInput(reader),
    skip: scope === 'all' || mayAsk ? undefined : 'not-labelled',
    unsized: findUnsizedReason(workload, choices, quote),
    bursts,
    computeClass,
    raisedBy: isDaemon ? undefined : raisedBy,
    antiAffinity: isDaemon ? undefined : demands.antiAffinity,
    primary,
  };
}

interface ClassChoice {
  readonly name: string;
  readonly path: Path;
}

const GENERAL = 'autopilot';
const SIZED_CLASSES = [GENERAL, 'Balanced', 'Scale-Out'];

/** The built-in classes whose names start with `autopilot` are all general-purpose. */
function toClassChoice(name: string | undefined, path: Path): ClassChoice[] {
  return name === undefined ? [] : [{ name: name.startsWith(GENERAL) ? GENERAL : name, path }];
}

function findComputeClass(name: string | undefined, { nodeLabels }: NodeRequirements, bursts: boolean): ComputeClass {
  const isIntel = ({ key, values }: NodeLabel): boolean =>
    key.includes('cpu-platform') && [key, ...values].some((text) => typeof text === 'string' && text.includes('Intel'));
  const isArm = ({ key, values }: NodeLabel): boolean =>
    key === 'kubernetes.io/arch' && values.length === 1 && values[0] === 'arm64';
  if (name === 'Balanced') return balancedClass(bursts, nodeLabels.some(isIntel));
  return name === 'Scale-Out' ? scaleOutClass(bursts, nodeLabels.some(isArm)) : generalPurposeClass(bursts);
}

function isSeparatedBy({ key, values }: NodeLabel, { tolerations }: NodeRequirements): boolean {
  return !RESERVED_KEY.test(key) && tolerations.some((each) => each.key === key && values.includes(each.value));
}

function findUnsizedReason({ pod }: Workload, choices: readonly ClassChoice[], quote: Quote): Problem | undefined {
  const byNode = 'Autopilot then bills the node, and not the requests.';
  const gpu = findGpu(pod);
  if (gpu) return { message: `it asks for a GPU or TPU. ${byNode}`, path: gpu };
  const machine = pod?.demands?.nodeLabels.find(({ key, values }) => values.length > 0 && NODE_CHOICE.test(key));
  if (machine) return { message: `it chooses its machine. With ${machine.key}, ${byNode}`, path: machine.path };
  const other = choices.find(({ name }) => !SIZED_CLASSES.includes(name));
  if (other) {
    const known = 'podfit sizes general-purpose, Balanced and Scale-Out pods, and another class may bill the node.';
    return { message: `its compute class is ${quote(other.name)}. ${known}`, path: other.path };
  }
  const second = choices.find(({ name }) => name !== choices[0]?.name);
  return second && { message: 'it may get one of several compute classes. Their sizes differ.', path: second.path };
}
