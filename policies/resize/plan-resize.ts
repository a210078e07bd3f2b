import { InputError } from '../util/input-error';
import type { JsonObject } from '../util/json';
import { formatPath } from '../util/path';
import { printable } from '../util/printable';
import { qosOf, type Qos } from '../kubernetes/qos';
import type { Cluster } from '../kubernetes/versions';
import { sizeOf, type Size } from '../platforms/catalog';
import { describeFlavor } from '../platforms/describe';
import { configure, type Config } from '../settings/config';
import type { Settings } from '../settings/settings';
import { isTurnedDown, outcomeOf, size, type Sizing } from '../sizing/sizing';
import { groupOf } from '../workloads/kinds';
import { oneSubjectIn, type Subject } from '../workloads/subject';
import { doubtsAtAdmission } from './admission';
import { decide, undeclaredRisks } from './decision';
import { effectsOf, risksOf, spell, stepsOf, type ContainerEffect, type Step } from './effects';
import { kubectlCommand, patchFor } from './kubectl';
import type { NodeVerdict } from './node-fit';
import { readNode } from './read-node';
import { remediesFor, type Remedy } from './remedies';
import { differencesOf, onNode, resizeIn } from './request';
import { otherEdits, requestOf } from './resize-request';
import { situate } from './situation';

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
  readonly order: readonly Step[];
  readonly risks: readonly string[];
  /** The paths of the edits that Kubernetes would silently discard. */
  readonly dropped: readonly string[];
  readonly patch: JsonObject | null;
  readonly command: string | null;
  readonly remedies: readonly Remedy[];
  readonly node: NodeVerdict | null;
  readonly qos: { readonly before: Qos; readonly after: Qos };
  readonly flavor: { readonly before: Size | null; readonly after: Size | null };
  readonly notes: readonly string[];
}

/**
 * Predicts whether Kubernetes would resize a running pod from `before` to `after` in place, and with what effects. Each
 * is a Pod, or a workload that stands for one of its pods. Throws if the input or the settings are invalid.
 */
export function planResize(before: unknown, after: unknown, options?: ResizeOptions): ResizePlan {
  const { node, pods, ...settings } = options ?? {};
  const config = configure(settings);
  return planBetween(
    oneSubjectIn(before, 'The pod before', config),
    oneSubjectIn(after, 'The pod after', config),
    config,
    { node, pods },
  );
}

export function planBetween(
  before: Subject,
  after: Subject,
  config: Config,
  place: Pick<ResizeOptions, 'node' | 'pods'>,
): ResizePlan {
  checkSamePod(before, after);
  if (place.pods !== undefined && place.node === undefined)
    throw new InputError('The other pods are of no use without the node.');
  const { cluster } = config;
  const others = otherEdits(before, after);
  const [old, wanted] = [
    situate(before, config),
    situate(after, config, after.beside?.length ? after.beside : before.beside),
  ];
  const request = requestOf(old, wanted, others);
  const resize = resizeIn(cluster, request);
  const node = place.node === undefined ? undefined : readNode(place.node, place.pods, before, config);
  const { refusals, verdict } = decide(resize, node);
  const allowed = refusals.length === 0;

  const { shape, name, namespace } = before.workload;
  const isPod = shape.copies === 'one';
  const commandFor = (patch: JsonObject, target: Cluster): string =>
    kubectlCommand(patch, isPod && /^\w/.test(name) ? name : 'POD_NAME', namespace, target);
  const live = onNode(resize);
  const containers = allowed ? effectsOf(live) : [];
  const patch = allowed ? patchFor(resize) : undefined;
  const dropped = [
    ...(cluster.can.resizeSubresource ? others.map(({ path }) => path) : []),
    ...(resize.dropsPodLevel ? [['spec', 'resources']] : []),
  ];
  const sizings = { before: size(before.workload, old.options), after: size(after.workload, wanted.options) };
  return {
    version: 1,
    kubernetesVersion: cluster.version,
    allowed,
    reasons: refusals.map(({ message }) => printable(message)),
    restarts: containers.filter(({ action }) => action === 'restarted').map((effect) => effect.name),
    containers,
    podLevel: (allowed ? differencesOf(live.before.podLevel, live.after.podLevel) : []).map(
      ({ list, resource, from, to }) => ({
        list,
        resource,
        from: spell(from, resource),
        to: spell(to, resource),
      }),
    ),
    order: allowed ? stepsOf(live, containers) : [],
    risks: allowed ? [...risksOf(live, containers), ...undeclaredRisks(resize, node)].map(printable) : [],
    dropped: dropped.map(formatPath),
    patch: patch ?? null,
    command: patch ? commandFor(patch, cluster) : null,
    remedies: allowed ? [] : remediesFor(refusals, request, cluster, node, commandFor),
    node: verdict ?? null,
    qos: { before: qosOf(resize.before, cluster), after: qosOf(resize.after, cluster) },
    flavor: { before: sizeOf(sizings.before.flavor), after: sizeOf(sizings.after.flavor) },
    notes: [
      config.platform.profile.onResize.inFull,
      ...doubtsAtAdmission(resize).map(printable),
      ...Object.entries(sizings).flatMap(([when, sizing]) => whyNoFlavor(when, sizing)),
      ...(isPod
        ? []
        : [`This is for one running pod. A change to the ${shape.kind} itself gives it new pods instead.`]),
    ],
  };
}

function checkSamePod({ workload: before }: Subject, { workload: after }: Subject): void {
  const isSameKind = before.kind === after.kind && groupOf(before.apiVersion) === groupOf(after.apiVersion);
  const isSamePlace = before.namespace === null || after.namespace === null || before.namespace === after.namespace;
  if (isSameKind && isSamePlace && before.name === after.name) return;
  throw new InputError(
    printable(`A resize keeps the kind, namespace and name, but ${before.title} would become ${after.title}.`),
  );
}

function whyNoFlavor(when: string, sizing: Sizing): string[] {
  const { flavor, fit, skip, problems, options } = sizing;
  const { unsized } = sizing.arrival;
  if (unsized && skip === undefined) return [`The pod ${when} the change is not sized: ${unsized.message}`];
  if (flavor !== null || skip !== undefined || outcomeOf(sizing) === 'not-sized') return [];
  if (problems.length > 0) return [`The requests and limits ${when} the change are not valid, so they have no flavor.`];
  if (isTurnedDown(sizing))
    return [`A new pod with the requests and limits ${when} the change would be refused, so they have no flavor.`];
  const unless =
    fit?.refusal === 'no-resources' && fit.intended
      ? ` unless it is pinned to ${describeFlavor(fit.intended)}`
      : ': `podfit check` says why';
  return [`${options.platform.profile.name} would refuse the pod ${when} the change${unless}.`];
}
