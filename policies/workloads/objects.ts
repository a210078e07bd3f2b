import { isList, isObject, type JsonObject } from '../util/json';
import { nearest } from '../util/nearest';
import type { Path } from '../util/path';
import { describeType, peek, peekText, UNKNOWN } from '../kubernetes/field-reader';
import { readAutoscaler, type Autoscaler } from './autoscaler';
import { readClusterObject, type ClusterObject } from './cluster/cluster-object';
import { identify, type Identity } from './identity';
import { groupOf } from './kinds';
import type { ReadOptions } from './read-workload';
import { readTemplates } from './templates';
import { whyUnsized } from './unsized';
import type { Workload } from './workload';

/** An object that may run pods that podfit cannot see or count, such as a Helm release. */
export interface Unseen extends Identity {
  readonly isNamespaceUnknown?: boolean;
  /** Why a budget leaves it out, where "not sized" would not tell. */
  readonly cause?: string;
  /** It stands for input that was not rendered, whose own `not-sized` speaks for the budget too. */
  readonly isUnrendered?: boolean;
}

/** `reason` ends the sentence "… is not sized: ". Without one, only a budget has something to say of the object. */
export interface Opaque {
  readonly identity: Unseen;
  readonly reason?: string;
}

/** An object that matters to sizing. `root` leads to it from the value given, which may be a List. */
export type Found = { readonly root: Path } & (
  | { readonly type: 'workload'; readonly workload: Workload }
  | { readonly type: 'autoscaler'; readonly autoscaler: Autoscaler }
  | { readonly type: 'cluster'; readonly object: ClusterObject }
  | ({ readonly type: 'opaque' } & Opaque)
);

const FLUX_RELEASE = 'helm.toolkit.fluxcd.io/HelmRelease';
const K3S_CHART = 'helm.cattle.io/HelmChart';
export const HELM_RELEASE_REASON =
  'Helm renders its pods out of sight. Check the output of helm template for its chart.';

const FLUX_KUSTOMIZATION = 'kustomize.toolkit.fluxcd.io/Kustomization';
/** The text of a patch that can change a pod's size. */
const PATCH_OF_SIZE = /resources|[cC]ontainers/;

/** Picks the workloads, autoscalers and cluster objects out of any value, and looks into Lists. */
export function findObjects(value: unknown, options: ReadOptions, root: Path = [], list?: Identity): Found[] {
  if (isList(value)) return value.flatMap((item, index) => findObjects(item, options, [...root, index], list));
  if (!isObject(value) || (list?.kind === 'ResourceList' && isLocalConfig(value))) return [];
  // The API server leaves the type off the items of a typed list, such as a PodList.
  const kind = peekText(value, 'kind') ?? list?.kind.slice(0, -'List'.length) ?? '';
  const apiVersion = peekText(value, 'apiVersion') ?? list?.apiVersion ?? '';
  const identity = identify(value, apiVersion, kind, options.namespace);
  const opaque = (reason: string): Found[] => [
    { root, type: 'opaque', identity: { ...identity, kind: kind || 'Object' }, reason },
  ];

  const templates = readTemplates(value, identity, options);
  if (templates) {
    const found = templates.workloads.map((workload): Found => ({ root, type: 'workload', workload }));
    return templates.gaps.length === 0 ? found : [...found, ...templates.gaps.flatMap(opaque)];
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

  const type = `${groupOf(apiVersion)}/${kind}`;
  if (type === FLUX_RELEASE) return opaque(`${HELM_RELEASE_REASON} Or give podfit check its repository and --render.`);
  if (type === K3S_CHART) return opaque(HELM_RELEASE_REASON);
  if (type === FLUX_KUSTOMIZATION && patchesSize(value, options))
    return opaque(
      "it holds a patch that can change a pod's size. Check the output of flux build for it, or give podfit check its repository and --render.",
    );
  const object = readClusterObject(value, identity, options.quote);
  if (object) return [{ root, type: 'cluster', object }];
  const autoscaler = readAutoscaler(value, type, identity);
  if (autoscaler) return [{ root, type: 'autoscaler', autoscaler }];
  const reason = isMistyped(value, identity, options)
    ? mistypedReason(identity, options)
    : whyUnsized(value, groupOf(apiVersion), kind);
  return reason === undefined ? [] : opaque(reason);
}

/** Kustomize and kpt show a function such an object, and never deploy it. */
function isLocalConfig(item: JsonObject): boolean {
  return (peekText(item, 'metadata', 'annotations', 'config.kubernetes.io/local-config') ?? 'false') !== 'false';
}

function patchesSize(kustomization: JsonObject, { markers }: ReadOptions): boolean {
  // A JSON patch spells the slash of a key in another way, so only the part before it is looked for.
  const prefixes = [...markers].map((key) => key.split('/')[0] ?? key);
  const isOfSize = (text: string): boolean => PATCH_OF_SIZE.test(text) || prefixes.some((each) => text.includes(each));
  const patches = peek(kustomization, 'spec', 'patches');
  return isList(patches) && patches.some((patch) => isOfSize(peekText(patch, 'patch') ?? ''));
}

/** Groups with a dot belong to other projects, which may well have a Job or a Deployment of their own. */
function isMistyped({ spec }: JsonObject, { apiVersion, kind }: Identity, { kinds }: ReadOptions): boolean {
  if (!isObject(spec) || apiVersion + kind === '' || (kind !== '' && groupOf(apiVersion).includes('.'))) return false;
  const holdsPod = [spec, peek(spec, 'template', 'spec'), peek(spec, 'jobTemplate', 'spec', 'template', 'spec')].some(
    (pod) => isList(peek(pod, 'containers')),
  );
  return holdsPod || kinds.some((known) => known.kind.toLowerCase() === kind.toLowerCase());
}

function mistypedReason({ kind }: Identity, { kinds }: ReadOptions): string {
  const meant = nearest(
    kind,
    kinds.map((known) => known.kind),
  )?.name;
  const { group } = kinds.find((known) => known.kind === meant) ?? {};
  if (kind === '' || meant === undefined) return 'it has no kind.';
  return `its apiVersion and kind are not those of a workload. The nearest is ${meant} in ${group ? `the group ${group}` : 'v1'}.`;
}
