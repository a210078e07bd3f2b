import { InputError } from '../util/input-error';
import type { JsonObject } from '../util/json';
import { formatPath } from '../util/path';
import { printable } from '../util/printable';
import { computeQos, type Qos } from '../kubernetes/qos';
import type { Cluster } from '../kubernetes/versions';
import { toFlavorSize, type FlavorSize } from '../platforms/catalog';
import { describeFlavor } from '../platforms/describe';
import { configure, type Config } from '../settings/config';
import type { Settings } from '../settings/settings';
import { isRefusedAtAdmission, getOutcome, sizeWorkload, type Sizing } from '../sizing/sizing';
import { getApiGroup } from '../workloads/kinds';
import { requireOneWorkload, type ReadableWorkload } from '../workloads/readable-workload';
import { describeUncheckedAdmission } from './admission';
import { decideResize, findUndeclaredFeatureRisks } from './decision';
import {
  predictContainerEffects,
  listResizeRisks,
  formatIfSet,
  listCgroupSteps,
  type ContainerEffect,
  type CgroupStep,
} from './effects';
import { formatKubectlCommand, buildResizePatch } from './kubectl';
import type { NodeVerdict } from './node-fit';
import { readNode } from './read-node';
import { suggestRemedies, type Remedy } from './remedies';
import { diffQuantities, toKubeletView, applyServerDefaults } from './resize';
import { findOtherEdits, buildResizeRequest } from './resize-request';
import { attachAdmissionContext } from './pod-context';

export interface ResizeOptions extends Settings {
  /** The Node that the pod runs on, or a list that contains it. */
  readonly node?: unknown;
  /** The other Pods on that node, as an array or a List. */
  readonly pods?: unknown;
}

export interface ResizePlan {
  readonly version: 1;
  readonly kubernetesVersion: string;
  /** Whether the API server accepts the resize. An accepted resize can still be Deferred or Infeasible: see `node`. */
  readonly allowed: boolean;
  readonly reasons: readonly string[];
  /**
   * The names of the containers that restart, in spec order. This and the other effects are empty if the resize is
   * refused.
   */
  readonly restarts: readonly string[];
  readonly containers: readonly ContainerEffect[];
  readonly podLevel: readonly { list: string; resource: string; from: string | null; to: string | null }[];
  /** The order in which the kubelet changes limits. */
  readonly order: readonly CgroupStep[];
  readonly risks: readonly string[];
  /** The paths of the edits that Kubernetes would silently discard. */
  readonly dropped: readonly string[];
  readonly patch: JsonObject | null;
  readonly command: string | null;
  readonly remedies: readonly Remedy[];
  readonly node: NodeVerdict | null;
  readonly qos: { readonly before: Qos; readonly after: Qos };
  readonly flavor: { readonly before: FlavorSize | null; readonly after: FlavorSize | null };
  readonly notes: readonly string[];
}

/**
 * Predicts whether Kubernetes would resize a running pod from `before` to `after` in place, and with what effects. Each
 * is a Pod, or a workload that stands for one of its pods. Throws if the input or the settings are invalid.
 */
export function planResize(before: unknown, after: unknown, options?: ResizeOptions): ResizePlan {
  const { node, pods, ...settings } = options ?? {};
  const config = configure(settings);
  return buildResizePlan(
    requireOneWorkload(before, 'The pod before', config),
    requireOneWorkload(after, 'The pod after', config),
    config,
    { node, pods },
  );
}

export function buildResizePlan(
  before: ReadableWorkload,
  after: ReadableWorkload,
  config: Config,
  nodeInput: Pick<ResizeOptions, 'node' | 'pods'>,
): ResizePlan {
  checkSamePod(before, after);
  if (nodeInput.pods !== undefined && nodeInput.node === undefined)
    throw new InputError('The other pods are of no use without the node.');
  const { cluster } = config;
  const others = findOtherEdits(before, after);
  const [old, wanted] = [
    attachAdmissionContext(before, config),
    attachAdmissionContext(after, config, after.clusterObjects?.length ? after.clusterObjects : before.clusterObjects),
  ];
  const request = buildResizeRequest(old, wanted, others);
  const resize = applyServerDefaults(cluster, request);
  const node = nodeInput.node === undefined ? undefined : readNode(nodeInput.node, nodeInput.pods, before, config);
  const { refusals, verdict } = decideResize(resize, node);
  const allowed = refusals.length === 0;

  const { shape, name, namespace } = before.workload;
  const isPod = shape.copies === 'one';
  const formatCommand = (patch: JsonObject, target: Cluster): string =>
    formatKubectlCommand(patch, isPod && /^\w/.test(name) ? name : 'POD_NAME', namespace, target);
  const live = toKubeletView(resize);
  const containers = allowed ? predictContainerEffects(live) : [];
  const patch = allowed ? buildResizePatch(resize) : undefined;
  const dropped = [
    ...(cluster.can.resizeSubresource ? others.map(({ path }) => path) : []),
    ...(resize.dropsPodLevel ? [['spec', 'resources']] : []),
  ];
  const sizings = {
    before: sizeWorkload(before.workload, old.options),
    after: sizeWorkload(after.workload, wanted.options),
  };
  return {
    version: 1,
    kubernetesVersion: cluster.version,
    allowed,
    reasons: refusals.map(({ message }) => printable(message)),
    restarts: containers.filter(({ action }) => action === 'restarted').map((effect) => effect.name),
    containers,
    podLevel: (allowed ? diffQuantities(live.before.podLevel, live.after.podLevel) : []).map(
      ({ list, resource, from, to }) => ({
        list,
        resource,
        from: formatIfSet(from, resource),
        to: formatIfSet(to, resource),
      }),
    ),
    order: allowed ? listCgroupSteps(live, containers) : [],
    risks: allowed
      ? [...listResizeRisks(live, containers), ...findUndeclaredFeatureRisks(resize, node)].map(printable)
      : [],
    dropped: dropped.map(formatPath),
    patch: patch ?? null,
    command: patch ? formatCommand(patch, cluster) : null,
    remedies: allowed ? [] : suggestRemedies(refusals, request, cluster, node, formatCommand),
    node: verdict ?? null,
    qos: { before: computeQos(resize.before, cluster), after: computeQos(resize.after, cluster) },
    flavor: { before: toFlavorSize(sizings.before.flavor), after: toFlavorSize(sizings.after.flavor) },
    notes: [
      config.platform.profile.onResize.inFull,
      ...describeUncheckedAdmission(resize).map(printable),
      ...Object.entries(sizings).flatMap(([when, sizing]) => explainMissingFlavor(when, sizing)),
      ...(isPod
        ? []
        : [`This is for one running pod. A change to the ${shape.kind} itself gives it new pods instead.`]),
    ],
  };
}

function checkSamePod({ workload: before }: ReadableWorkload, { workload: after }: ReadableWorkload): void {
  const isSameKind = before.kind === after.kind && getApiGroup(before.apiVersion) === getApiGroup(after.apiVersion);
  const isSamePlace = before.namespace === null || after.namespace === null || before.namespace === after.namespace;
  if (isSameKind && isSamePlace && before.name === after.name) return;
  throw new InputError(
    printable(`A resize keeps the kind, namespace and name, but ${before.title} would become ${after.title}.`),
  );
}

function explainMissingFlavor(when: string, sizing: Sizing): string[] {
  const { flavor, fit, skip, problems, options } = sizing;
  const { unsized } = sizing.input;
  if (unsized && skip === undefined) return [`The pod ${when} the change is not sized: ${unsized.message}`];
  if (flavor !== null || skip !== undefined || getOutcome(sizing) === 'not-sized') return [];
  if (problems.length > 0) return [`The requests and limits ${when} the change are not valid, so they have no flavor.`];
  if (isRefusedAtAdmission(sizing))
    return [`A new pod with the requests and limits ${when} the change would be refused, so they have no flavor.`];
  const unless =
    fit?.refusal === 'no-resources' && fit.intended
      ? ` unless it is pinned to ${describeFlavor(fit.intended)}`
      : ': `podfit check` says why';
  return [`${options.platform.profile.name} would refuse the pod ${when} the change${unless}.`];
}
