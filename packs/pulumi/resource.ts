import { Inventory, planAllFlavorEdits, type Config } from '../../policies';
import type { Edit } from '../../policies/util/edit';
import { isObject, type JsonObject } from '../../policies/util/json';
import { peek, peekText, UNKNOWN } from '../../policies/kubernetes/field-reader';
import { isAutoscaler } from '../../policies/workloads/autoscaler';
import { readIdentity } from '../../policies/workloads/identity';
import { getApiGroup } from '../../policies/workloads/kinds';
import { findObjects, type FoundObject, type UncountedObject } from '../../policies/workloads/objects';
import type { Place } from '../../policies/workloads/place';
import type { ReadOptions } from '../../policies/workloads/read-workload';
import { holdsTemplates } from '../../policies/workloads/templates';
import { snapshot, snapshotField } from './snapshot';

/** The fields that Pulumi gives both resource policies and stack policies. Only stack policies get the last two. */
export interface PulumiResource {
  readonly type: string;
  readonly urn: string;
  readonly name: string;
  readonly props: JsonObject;
  readonly provider?: { readonly props: JsonObject };
  readonly opts?: { readonly deleteBeforeReplace?: boolean };
  readonly parent?: { readonly urn: string };
  readonly propertyDependencies?: Readonly<Record<string, readonly PulumiResource[] | undefined>>;
}

const HELM_RELEASE = 'kubernetes:helm.sh/v3:Release';
const RELEASE_REASON = "Helm renders its pods. To size them with your helm, add `render: true` to podfit's settings.";
const PATCH_REASON =
  'a patch holds only a part of the pod. To check the whole, pipe the object from kubectl get -o yaml into podfit check.';
const NAMESPACE_PATCH = 'kubernetes:core/v1:NamespacePatch';
const POLICY_PATCH = /^kubernetes:core\/v1:(LimitRange|ResourceQuota)Patch$/;
const POLICY_PATCH_REASON =
  'a patch holds only a part of it, so no pod was checked against it. Give the whole object in clusterObjects.';

export function isKubernetes({ type }: Pick<PulumiResource, 'type'>): boolean {
  return type.startsWith('kubernetes:');
}

/** A new resource that --target or --exclude leaves out has no props, not even a kind, and is not created. */
function isLeftOut(resource: PulumiResource): boolean {
  return Object.keys(resource.props).length === 0;
}

export function isHelmRelease(resource: PulumiResource): boolean {
  return resource.type === HELM_RELEASE && !isLeftOut(resource);
}

/** Names the resource for exemptions and the baseline, since a name that Pulumi generates changes at every replace. */
export function locateResource({ type, name, props }: PulumiResource): Place {
  const metadata = type === HELM_RELEASE ? { name: snapshotField(props, 'name') } : snapshotField(props, 'metadata');
  const given = peekText(metadata, 'name') ?? '';
  const isGenerated =
    peek(metadata, 'annotations', 'pulumi.com/autonamed') === 'true' ||
    (type === HELM_RELEASE && given.replace(/-[\da-f]{8}$/, '') === name);
  return { resource: { name, generatedName: isGenerated ? given : undefined } };
}

/** Runs no rules: edits do not depend on them, and they run once, on the edited resource. */
export function planResourceEdits(resource: PulumiResource, config: Config): Edit[] {
  const inventory = new Inventory(config);
  inventory.add(readResource(resource, config));
  return planAllFlavorEdits(inventory, config);
}

export function recordUnsizedRelease(resource: PulumiResource, reason: string): FoundObject[] {
  const release = { metadata: { name: resource.name, namespace: findReleaseNamespace(resource) } };
  return recordUnsized(identifyUnsized(release, 'helm.sh/v3', 'Helm release'), reason);
}

/** Returns the namespace that a Release installs into, which may be UNKNOWN. */
export function findReleaseNamespace(resource: PulumiResource): unknown {
  return peek(completeMetadata({ namespace: snapshotField(resource.props, 'namespace') }, resource), 'namespace');
}

/** Records an object that podfit cannot size, so that it is reported instead of passed. */
export function recordUnsized(identity: UncountedObject, reason?: string): FoundObject[] {
  return [{ root: [], type: 'opaque', identity, reason }];
}

/**
 * Reads the Kubernetes objects in a Pulumi resource. In a validation, the resource already has the remediation's edits.
 */
export function readResource(resource: PulumiResource, options: ReadOptions): FoundObject[] {
  if (!isKubernetes(resource) || isLeftOut(resource)) return [];
  if (isHelmRelease(resource)) return recordUnsizedRelease(resource, RELEASE_REASON);
  const props = snapshot(resource.props) as JsonObject;
  // The type is `kubernetes:<apiVersion>:<kind>`, with `core/v1` for `v1`.
  const [, version = '', typeName = ''] = resource.type.split(':');
  const apiVersion = peekText(props, 'apiVersion') ?? version.replace(/^core\//, '');
  const kind = peekText(props, 'kind') ?? typeName.replace(/Patch$/, '');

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
