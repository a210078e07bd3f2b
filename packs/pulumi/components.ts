import type { Found, Unseen } from '../../policies/workloads/objects';
import { opaque, type Resource } from './resource';

const MAKES_OBJECTS = /^kubernetes:((?:yaml|kustomize|helm\.sh)(?:\/v\d+)?):(ConfigGroup|ConfigFile|Directory|Chart)$/;
const REASON =
  'it shows no objects in this preview, as happens while one of its inputs is not known. They are checked at `up`.';

/**
 * A ConfigGroup or a Chart with an unknown input makes no children, and a policy is not shown its inputs.
 * So in a preview the lack of children is the only sign. At `up`, one without any is simply empty.
 */
export function findUnexpanded(resources: readonly Resource[]): Found[] {
  if (process.env.PULUMI_DRY_RUN === 'false') return [];
  const parents = new Set(resources.map(({ parent }) => parent?.urn));
  return resources.flatMap(({ type, urn, name }) => {
    const [, apiVersion, kind] = MAKES_OBJECTS.exec(type) ?? [];
    if (apiVersion === undefined || kind === undefined || parents.has(urn)) return [];
    const identity: Unseen = { apiVersion, kind, namespace: null, name, isNamespaceUnknown: true };
    return opaque(identity, REASON);
  });
}
