import type { Config } from '../../policies';
import { isList, isObject, type JsonObject } from '../../policies/util/json';
import { peekList, peekText, UNKNOWN } from '../../policies/kubernetes/field-reader';
import { findObjects, type FoundObject } from '../../policies/workloads/objects';
import {
  findReleaseNamespace,
  isHelmRelease,
  isKubernetes,
  recordUnsizedRelease,
  type PulumiResource,
} from './resource';
import { snapshot, snapshotField } from './snapshot';

// Sizes a helm.sh/v3:Release, whose objects Pulumi never shows, by running `helm template` on its inputs.
//
// A policy gets the inputs after the provider has checked them. The provider fills in the name and the namespace, merges
// `valueYamlFiles` into `values`, and resolves `version`. It also drops each unknown value from `values` without a trace,
// so an unknown input must be told from other signs.

const AT_UP = 'It is checked at `up`.';
const RENDER_INPUTS = ['chart', 'version', 'repositoryOpts', 'name', 'values', 'valueYamlFiles', 'postrender'];

/** Resolves to the objects of a Release, and to a `not-sized` record for whatever could not be rendered. */
export async function readHelmRelease(resource: PulumiResource, config: Config): Promise<FoundObject[]> {
  const props = snapshot(resource.props) as JsonObject;
  const namespace = findReleaseNamespace(resource);
  const obstacle = namespace === UNKNOWN ? `its namespace is not known yet. ${AT_UP}` : explainUnrenderable(props);
  if (obstacle !== undefined) return recordUnsizedRelease(resource, obstacle);

  // The renderer is loaded on demand, because most stacks never need it.
  const { renderRelease } = await import('./render-release.js');
  const values = props.allowNullValues === true ? props.values : withoutNulls(props.values);
  const { objects, reasons } = await renderRelease(
    {
      chart: peekText(props, 'chart')?.trim() ?? '',
      version: peekText(props, 'version'),
      repository: peekText(props, 'repositoryOpts', 'repo'),
      name: peekText(props, 'name') ?? resource.name,
      namespace: typeof namespace === 'string' ? namespace : undefined,
      values: isObject(values) && Object.keys(values).length > 0 ? values : undefined,
      skipsHooks: props.disableWebhooks === true,
    },
    config,
  );
  // Helm creates these objects, so they are not edited, and a hook runs only for a while.
  const found = findObjects(objects, { ...config, createsAll: false, addsPins: false });
  return [...found, ...reasons.flatMap((reason) => recordUnsizedRelease(resource, reason))];
}

/**
 * In a preview, says why a Release's values may lack some that are not known yet: they come from a resource that is
 * still to be created or updated. Only a stack policy sees where the values come from.
 */
export function findPendingValues(resource: PulumiResource): string | undefined {
  if (!isHelmRelease(resource)) return undefined;
  const sources = ['values', 'valueYamlFiles'].flatMap((key) => resource.propertyDependencies?.[key] ?? []);
  const pending = sources.find(isPending);
  return pending && `its values come from the resource ${pending.name}, which is not deployed yet. ${AT_UP}`;
}

function isPending(source: PulumiResource): boolean {
  if (containsUnknown(snapshot(source.props))) return true;
  // The Kubernetes provider leaves unknown outputs out. Only an object that a cluster has stored has a resourceVersion.
  const metadata = isKubernetes(source) ? snapshotField(source.props, 'metadata') : undefined;
  return isObject(metadata) && peekText(metadata, 'resourceVersion') === undefined;
}

function explainUnrenderable(props: JsonObject): string | undefined {
  // Only the input's name is shown. A key inside the values could itself be a secret.
  const unknown = RENDER_INPUTS.find((key) => containsUnknown(props[key]));
  if (unknown !== undefined) return `its input ${unknown} is not known yet. ${AT_UP}`;
  // The provider leaves the version empty only if an input is unknown, or if it cannot load the chart and fails.
  if (props.version === '') return `one of its inputs is not known yet, or its chart cannot be loaded. ${AT_UP}`;
  if (peekList(props, 'valueYamlFiles').length > 0)
    return `its provider's inputs are not known yet, so its valueYamlFiles have not been read. ${AT_UP}`;
  if (peekText(props, 'postrender') !== undefined)
    return 'its postrender command may change its pods, and podfit does not run it.';
  return undefined;
}

function containsUnknown(value: unknown): boolean {
  return (
    value === UNKNOWN || (typeof value === 'object' && value !== null && Object.values(value).some(containsUnknown))
  );
}

/** Without `allowNullValues` the provider drops nulls, where Helm would remove the chart's defaults for them. */
function withoutNulls(value: unknown): unknown {
  if (isList(value)) return value.filter((item) => item !== null).map(withoutNulls);
  if (!isObject(value)) return value;
  return Object.fromEntries(
    Object.entries(value).flatMap(([key, item]) => (item === null ? [] : [[key, withoutNulls(item)]])),
  );
}
