const OLDEST_MINOR = 27;
export const NEWEST_MINOR = 37;
export const DEFAULT_VERSION = '1.36';

export const VERSIONS: readonly string[] = Array.from(
  { length: NEWEST_MINOR - OLDEST_MINOR + 1 },
  (_, index) => `1.${OLDEST_MINOR + index}`,
);

/** The minor versions in which a feature gate is added, is turned on by default, and can no longer be turned off. */
interface GateLifecycle {
  readonly added: number;
  readonly on?: number;
  readonly locked?: number;
}

// From pkg/features/kube_features.go of kubernetes/kubernetes.
const GATES = {
  InPlacePodVerticalScaling: { added: 27, on: 33, locked: 35 },
  SidecarContainers: { added: 28, on: 29, locked: 33 },
  PodLevelResources: { added: 32, on: 34 },
  InPlacePodLevelResourcesVerticalScaling: { added: 35, on: 36 },
  InPlacePodVerticalScalingInitContainers: { added: 36, on: 36, locked: 37 },
  PodObservedGenerationTracking: { added: 33, on: 34, locked: 35 },
  NodeDeclaredFeatures: { added: 35, on: 36, locked: 37 },
  PodLevelResourcesFixDefaulting: { added: 37, on: 37 },
  PodLevelResourcesFixKubeletQOSClass: { added: 37, on: 37 },
  InPlacePodVerticalScalingExclusiveCPUs: { added: 32 },
  InPlacePodVerticalScalingExclusiveMemory: { added: 34 },
  InPlacePodVerticalScalingMemoryBackedVolumes: { added: 37 },
  InPlacePodVerticalScalingSchedulerPreemption: { added: 37 },
  PodLevelResourceManagers: { added: 36 },
} satisfies Record<string, GateLifecycle>;

export type Gate = keyof typeof GATES;
export type FeatureGates = Readonly<Partial<Record<Gate, boolean>>>;
export const GATE_NAMES = Object.keys(GATES) as Gate[];

/** A capability exists from one minor version to another, both included, if all its gates are on. */
interface VersionRange {
  readonly from?: number;
  readonly to?: number;
  readonly gates?: readonly Gate[];
}

/** This is the only table of what each Kubernetes version does. No other file compares versions. */
const CAPABILITIES = {
  sidecars: { gates: ['SidecarContainers'] },
  sidecarsStable: { from: 33 },
  resizePolicy: { gates: ['InPlacePodVerticalScaling'] },
  resizePolicyOnInit: { from: 33 },
  refusesRestartPolicyInNeverPod: { from: 28 },
  refusesRestartPolicyOnPlainInit: { from: 36 },
  podLevel: { gates: ['PodLevelResources'] },
  podLevelHugepages: { from: 33 },
  podLevelHugepagesCoverContainers: { from: 34 },
  refusesPodLevelOnWindows: { from: 34 },
  podLevelLimitDefaults: { gates: ['PodLevelResourcesFixDefaulting'] },
  qosIgnoresEmptyPodLevel: { gates: ['PodLevelResourcesFixKubeletQOSClass'] },

  resize: { gates: ['InPlacePodVerticalScaling'] },
  resizeSubresource: { from: 32 },
  // Custom rules can read this name, so it stays. It means that a resize may remove a request or a limit.
  resizeRemovesFigures: { to: 31 },
  resizeChangesPolicy: { from: 32, to: 32 },
  resizeSidecars: { from: 33 },
  resizePlainInit: { gates: ['InPlacePodVerticalScalingInitContainers'] },
  resizePodLevel: {
    gates: ['InPlacePodVerticalScaling', 'PodLevelResources', 'InPlacePodLevelResourcesVerticalScaling'],
  },
  resizeKeepsOmittedPodLevel: { from: 37 },
  resizeWithClaims: { from: 37 },
  lowerMemoryLimitTakesRestart: { from: 33, to: 33 },
  defaultsResizePolicy: { to: 32 },
  admissionChecksNode: { from: 36 },
  admissionChecksNodeFeatures: { from: 36, gates: ['NodeDeclaredFeatures'] },
  kubeletChecksMemoryUse: { from: 34 },
  kubeletOrdersRetries: { from: 34 },

  resizeConditions: { from: 33 },
  chargesAllocatedAlone: { to: 31 },
  chargesActualAlone: { from: 32, to: 32 },
  chargesLargestTotal: { from: 37 },
} satisfies Record<string, VersionRange>;

export type Capability = keyof typeof CAPABILITIES;

/** A cluster's version and feature gates. `can` has the capabilities that follow from them. */
export interface Cluster {
  /** For example `1.36`. */
  readonly version: string;
  readonly gates: FeatureGates;
  readonly can: Readonly<Record<Capability, boolean>>;
}

/**
 * Accepts `1.36` and the forms that kubectl prints, such as `v1.36.2-r0`. Returns undefined for an unsupported version.
 */
export function parseMinorVersion(version: string): number | undefined {
  const minor = Number(/^v?1\.(\d\d)(?:\.\d+(?:[-+][\w.+-]+)?)?$/.exec(version)?.[1]);
  return minor >= OLDEST_MINOR && minor <= NEWEST_MINOR ? minor : undefined;
}

/** Returns why this version does not allow the gate to be set this way, or undefined if it does. */
export function findGateConflict(gate: Gate, isOn: boolean, minor: number): string | undefined {
  const { added, locked = Infinity }: GateLifecycle = GATES[gate];
  if (isOn && minor < added) return `does not exist in Kubernetes 1.${minor}: it came in 1.${added}`;
  if (!isOn && minor >= locked) return `cannot be turned off in Kubernetes 1.${minor}: it is locked from 1.${locked}`;
  return undefined;
}

export function createCluster(minor: number, gates: FeatureGates = {}): Cluster {
  const isOn = (gate: Gate): boolean => {
    const { added, on = Infinity, locked = Infinity }: GateLifecycle = GATES[gate];
    return minor >= locked || (minor >= added && (gates[gate] ?? minor >= on));
  };
  const applies = ({ from = OLDEST_MINOR, to = NEWEST_MINOR, gates: needed = [] }: VersionRange): boolean =>
    minor >= from && minor <= to && needed.every(isOn);
  const can = Object.fromEntries(Object.entries(CAPABILITIES).map(([name, span]) => [name, applies(span)]));
  return { version: `1.${minor}`, gates, can: can as Record<Capability, boolean> };
}

let withDefaultGates: readonly Cluster[] | undefined;

/** Returns a cluster for each later version, with its default gates. */
export function listLaterClusters({ version }: Cluster): Cluster[] {
  withDefaultGates ??= VERSIONS.map((_, index) => createCluster(OLDEST_MINOR + index));
  return withDefaultGates.slice(VERSIONS.indexOf(version) + 1);
}
