import { isList, isObject, type JsonObject } from '../util/json';
import { findNearest } from '../util/nearest';
import type { Path } from '../util/path';
import { quoteForShell } from '../util/shell';
import { describeType, peek, peekText, UNKNOWN } from '../kubernetes/field-reader';
import { readAutoscaler, type Autoscaler } from './autoscaler';
import { readClusterObject, type ClusterObject } from './cluster/cluster-object';
import { hasUnknownTarget } from './cluster/vertical-autoscaler';
import { readIdentity, type Identity } from './identity';
import { getApiGroup } from './kinds';
import type { ReadOptions } from './read-workload';
import { readTemplates } from './templates';
import { describeUnsizedKind, isRunByOperator } from './unsized';
import type { Workload } from './workload';

/** Identifies an object that may run pods that podfit cannot see or count, such as a Helm release. */
export interface UncountedObject extends Identity {
  readonly isNamespaceUnknown?: boolean;
  /** Why a budget leaves the object out, if "not sized" would not explain it. */
  readonly cause?: string;
  /** Whether it stands for unrendered input, whose own `not-sized` finding also covers the budget. */
  readonly isUnrendered?: boolean;
}

/**
 * An object whose pods podfit cannot see. `reason` completes the sentence "… is not sized: ". Without a reason, only
 * the budget rule mentions the object.
 */
export interface OpaqueObject {
  readonly identity: UncountedObject;
  readonly reason?: string;
  /** The command that prints its pods. It completes the reason, as `Problem.pipeFrom` does a message. */
  readonly pipeFrom?: string;
}

/** An object that matters to sizing. `root` is its path within the value that was read, which may be a List. */
export type FoundObject = { readonly root: Path } & (
  | { readonly type: 'workload'; readonly workload: Workload }
  | { readonly type: 'autoscaler'; readonly autoscaler: Autoscaler }
  | { readonly type: 'cluster'; readonly object: ClusterObject }
  | ({ readonly type: 'opaque' } & OpaqueObject)
);

const FLUX_RELEASE = 'helm.toolkit.fluxcd.io/HelmRelease';
const VERTICAL_AUTOSCALER = 'autoscaling.k8s.io/VerticalPodAutoscaler';
const K3S_CHART = 'helm.cattle.io/HelmChart';
export const HELM_RELEASE_REASON =
  'Helm renders its pods, so podfit cannot see them. Check the output of helm template for its chart.';

const FLUX_KUSTOMIZATION = 'kustomize.toolkit.fluxcd.io/Kustomization';
const RESOURCE_SET = 'fluxcd.controlplane.io/ResourceSet';
const DEPLOYS_PODS = /containers|HelmRelease|Kustomization/;
/** Matches the text of a patch that can change a pod's size. */
const SIZE_FIELDS = /resources|[cC]ontainers/;

/** Finds the workloads, autoscalers and cluster objects in any value, including the items of Lists. */
export function findObjects(value: unknown, options: ReadOptions, root: Path = [], list?: Identity): FoundObject[] {
  if (isList(value)) return value.flatMap((item, index) => findObjects(item, options, [...root, index], list));
  if (!isObject(value) || (list?.kind === 'ResourceList' && isLocalConfig(value))) return [];
  // The API server leaves the type off the items of a typed list, such as a PodList.
  const kind = peekText(value, 'kind') ?? list?.kind.slice(0, -'List'.length) ?? '';
  const apiVersion = peekText(value, 'apiVersion') ?? list?.apiVersion ?? '';
  const identity = readIdentity(value, apiVersion, kind, options.namespace);
  const opaque = (reason: string): FoundObject[] => [
    { root, type: 'opaque', identity: { ...identity, kind: kind || 'Object' }, reason },
  ];

  const templates = readTemplates(value, identity, options);
  if (templates) {
    const found = templates.workloads.map((workload): FoundObject => ({ root, type: 'workload', workload }));
    return templates.unsizedReasons.length === 0 ? found : [...found, ...templates.unsizedReasons.flatMap(opaque)];
  }
  if (kind.endsWith('List') && isList(value.items)) {
    const unknown = value.items.includes(UNKNOWN) ? opaque('one of its items is not known yet.') : [];
    return [...unknown, ...findObjects(value.items, options, [...root, 'items'], identity)];
  }
  if (kind === 'List' && value.items != null) {
    return opaque(
      `its items are ${value.items === UNKNOWN ? 'not known yet' : `${describeType(value.items)}, not a list`}.`,
    );
  }

  const type = `${getApiGroup(apiVersion)}/${kind}`;
  if (type === FLUX_RELEASE) return opaque(`${HELM_RELEASE_REASON} Or give podfit check its repository and --render.`);
  if (type === K3S_CHART) return opaque(HELM_RELEASE_REASON);
  if (type === FLUX_KUSTOMIZATION && patchesSize(value, options))
    return opaque(
      "it holds a patch that can change a pod's size. Check the output of flux build for it, or give podfit check its repository and --render.",
    );
  if (type === RESOURCE_SET && DEPLOYS_PODS.test(JSON.stringify(value.spec ?? {})))
    return opaque('the Flux operator fills in its templates. Give podfit check its repository and --render.');
  if (type === VERTICAL_AUTOSCALER && hasUnknownTarget(value))
    return opaque('the workload that it resizes is not known yet.');
  const object = readClusterObject(value, identity, options.quote);
  if (object) return [{ root, type: 'cluster', object }];
  const autoscaler = readAutoscaler(value, type, identity);
  if (autoscaler) return [{ root, type: 'autoscaler', autoscaler }];
  if (isRunByOperator(value, getApiGroup(apiVersion), kind)) {
    const reason = 'its operator builds the pods, so no manifest shows them. Check them with:';
    const namespace = identity.namespace === null ? '' : ` ${quoteForShell(`--namespace=${identity.namespace}`)}`;
    return [{ root, type: 'opaque', identity, reason, pipeFrom: `kubectl get pods${namespace} -o yaml` }];
  }
  const reason = isMistyped(value, identity, options)
    ? describeMistyped(identity, options)
    : describeUnsizedKind(value, getApiGroup(apiVersion), kind);
  return reason === undefined ? [] : opaque(reason);
}

/** Kustomize and kpt pass such an object to a function, but never deploy it. */
function isLocalConfig(item: JsonObject): boolean {
  return (peekText(item, 'metadata', 'annotations', 'config.kubernetes.io/local-config') ?? 'false') !== 'false';
}

function patchesSize(kustomization: JsonObject, { sizingKeys }: ReadOptions): boolean {
  // A JSON patch escapes the slash in a key, so only the part before the slash is searched for.
  const prefixes = [...sizingKeys].map((key) => key.split('/')[0] ?? key);
  const isOfSize = (text: string): boolean => SIZE_FIELDS.test(text) || prefixes.some((each) => text.includes(each));
  const patches = peek(kustomization, 'spec', 'patches');
  return isList(patches) && patches.some((patch) => isOfSize(peekText(patch, 'patch') ?? ''));
}

/**
 * Whether the object looks like a workload with a wrong `apiVersion` or `kind`. Groups with a dot are excluded, because
 * they belong to other projects, which may have a Job or a Deployment of their own.
 */
function isMistyped({ spec }: JsonObject, { apiVersion, kind }: Identity, { kinds }: ReadOptions): boolean {
  if (!isObject(spec) || apiVersion + kind === '' || (kind !== '' && getApiGroup(apiVersion).includes('.')))
    return false;
  const holdsPod = [spec, peek(spec, 'template', 'spec'), peek(spec, 'jobTemplate', 'spec', 'template', 'spec')].some(
    (pod) => isList(peek(pod, 'containers')),
  );
  return holdsPod || kinds.some((known) => known.kind.toLowerCase() === kind.toLowerCase());
}

function describeMistyped({ kind }: Identity, { kinds }: ReadOptions): string {
  const intended = findNearest(
    kind,
    kinds.map((known) => known.kind),
  )?.name;
  const { group } = kinds.find((known) => known.kind === intended) ?? {};
  if (kind === '' || intended === undefined) return 'it has no kind.';
  return `its apiVersion and kind are not those of a workload. The nearest is ${intended} in ${group ? `the group ${group}` : 'v1'}.`;
}
