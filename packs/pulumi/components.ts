import type { FoundObject, UncountedObject } from '../../policies/workloads/objects';
import { getOperation } from './pulumi-env';
import { recordUnsized, type PulumiResource } from './resource';

const COMPONENT_TYPE = /^kubernetes:((?:yaml|kustomize|helm\.sh)(?:\/v\d+)?):(ConfigGroup|ConfigFile|Directory|Chart)$/;
const REASON =
  'it shows no objects in this preview, as happens while one of its inputs is not known. They are checked at `up`.';

/**
 * Finds the ConfigGroups, Charts and similar components that podfit could not check in a preview. A component with an
 * unknown input creates no children, and a policy cannot see its inputs, so having no children is the only sign. During
 * `up` all inputs are known, and a component without children is simply empty.
 */
export function findUnexpandedComponents(resources: readonly PulumiResource[]): FoundObject[] {
  if (getOperation() !== 'preview') return [];
  const parents = new Set(resources.map(({ parent }) => parent?.urn));
  return resources.flatMap(({ type, urn, name }) => {
    const [, apiVersion, kind] = COMPONENT_TYPE.exec(type) ?? [];
    if (apiVersion === undefined || kind === undefined || parents.has(urn)) return [];
    const identity: UncountedObject = { apiVersion, kind, namespace: null, name, isNamespaceUnknown: true };
    return recordUnsized(identity, REASON);
  });
}
