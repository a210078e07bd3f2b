import { isObject, type JsonObject } from '../../policies/util/json';
import { peek, peekText, UNKNOWN } from '../../policies/kubernetes/field-reader';
import { isAutoscaler } from '../../policies/workloads/autoscaler';
import { readIdentity } from '../../policies/workloads/identity';
import { getApiGroup } from '../../policies/workloads/kinds';
import {
  findObjects,
  HELM_RELEASE_REASON,
  type FoundObject,
  type UncountedObject,
} from '../../policies/workloads/objects';
import type { ReadOptions } from '../../policies/workloads/read-workload';
import { holdsTemplates } from '../../policies/workloads/templates';
import { snapshot, snapshotField } from './snapshot';

/** The fields that Pulumi gives both resource policies and stack policies. Only stack policies get `parent`. */
export interface PulumiResource {
  readonly type: string;
  readonly urn: string;
  readonly name: string;
  readonly props: JsonObject;
  readonly provider?: { readonly props: JsonObject };
  readonly parent?: { readonly urn: string };
}

const HELM_RELEASE = 'kubernetes:helm.sh/v3:Release';
const PATCH_REASON =
  'a patch holds only a part of the pod. Check the whole with: kubectl get -o yaml … | podfit check -';
const NAMESPACE_PATCH = 'kubernetes:core/v1:NamespacePatch';
const POLICY_PATCH = /^kubernetes:core\/v1:(LimitRange|ResourceQuota)Patch$/;
const POLICY_PATCH_REASON =
  'a patch holds only a part of it, so no pod was checked against it. Give the whole object in clusterObjects.';

export function isKubernetes({ type }: PulumiResource): boolean {
  return type.startsWith('kubernetes:');
}

/** Records an object that podfit cannot size, so that it is reported instead of passed. */
export function recordUnsized(identity: UncountedObject, reason?: string): FoundObject[] {
  return [{ root: [], type: 'opaque', identity, reason }];
}

/**
 * Reads the Kubernetes objects in a Pulumi resource. In a validation, the resource already has the remediation's edits.
 */
export function readResource(resource: PulumiResource, options: ReadOptions): FoundObject[] {
  // A new resource that --target or --exclude leaves out has no props, not even a kind, and is not created.
  if (!isKubernetes(resource) || Object.keys(resource.props).length === 0) return [];
  const props = snapshot(resource.props) as JsonObject;
  // The type is `kubernetes:<apiVersion>:<kind>`, with `core/v1` for `v1`.
  const [, version = '', typeName = ''] = resource.type.split(':');
  const apiVersion = peekText(props, 'apiVersion') ?? version.replace(/^core\//, '');
  const kind = peekText(props, 'kind') ?? typeName.replace(/Patch$/, '');

  if (resource.type === HELM_RELEASE) {
    const release = { metadata: completeMetadata({ namespace: props.namespace }, resource) };
    return recordUnsized(identifyUnsized(release, apiVersion, 'Helm release'), HELM_RELEASE_REASON);
  }
  const object = { ...props, apiVersion, kind, metadata: completeMetadata(props.metadata, resource) };
  const isPatch = typeName === `${kind}Patch`;
  if (isAutoscaler(`${getApiGroup(apiVersion)}/${kind}`) && (isPatch || hasUnknownTarget(object))) {
    // An autoscaler changes no pod's size, so only the budget rule reports that it could not be read.
    const identity = {
      ...identifyUnsized(object, apiVersion, kind),
      cause: isPatch ? 'a patch' : 'its target is not known yet',
    };
    return recordUnsized(identity);
  }
  // A Namespace patch is read like a Namespace: its labels apply whatever other labels the Namespace has.
  if (!isPatch || resource.type === NAMESPACE_PATCH) return findObjects(object, options);
  if (POLICY_PATCH.test(resource.type))
    return recordUnsized(identifyUnsized(object, apiVersion, kind), POLICY_PATCH_REASON);
  return holdsTemplates(options.kinds, apiVersion, kind)
    ? recordUnsized(identifyUnsized(object, apiVersion, kind), PATCH_REASON)
    : [];
}

function identifyUnsized(object: JsonObject, apiVersion: string, kind: string): UncountedObject {
  const isNamespaceUnknown = peek(object, 'metadata', 'namespace') === UNKNOWN;
  return { ...readIdentity(object, apiVersion, kind), isNamespaceUnknown };
}

function hasUnknownTarget(autoscaler: JsonObject): boolean {
  return ['kind', 'name'].some((key) => peek(autoscaler, 'spec', 'scaleTargetRef', key) === UNKNOWN);
}

/**
 * Fills in the name and namespace. An unknown name must not stop sizing, so the Pulumi resource's name is used. The
 * provider normally sets its default namespace itself, but not while any of its own inputs is unknown.
 */
function completeMetadata(metadata: unknown, { name, provider }: PulumiResource): unknown {
  if (metadata === UNKNOWN) return { name, namespace: UNKNOWN, labels: UNKNOWN, annotations: UNKNOWN };
  if (!isObject(metadata) && metadata !== undefined) return metadata;
  const declared = metadata?.namespace ?? '';
  const namespace = declared === '' ? provider && findProviderNamespace(provider.props) : declared;
  return { ...metadata, name: peekText(metadata, 'name') ?? name, namespace };
}

/**
 * A provider without a namespace uses the one in its kubeconfig's context, so an unknown kubeconfig makes it unknown.
 */
function findProviderNamespace(provider: JsonObject): unknown {
  const declared = snapshotField(provider, 'namespace') ?? '';
  if (declared !== '') return declared;
  return ['kubeconfig', 'context'].some((key) => snapshotField(provider, key) === UNKNOWN) ? UNKNOWN : undefined;
}
