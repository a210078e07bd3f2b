import { inspect, inspectOpaque, type Inspection } from '../../policies/inspect';
import { isList, isObject, type JsonObject } from '../../policies/json';
import { peek, peekText, UNKNOWN } from '../../policies/kubernetes/field-reader';
import { findKind } from '../../policies/kubernetes/kinds';
import { HELM_RELEASE_REASON } from '../../policies/objects';
import type { Config } from '../../policies/settings/config';
import { identify } from '../../policies/workload';

/** What resource and stack policies alike are given. */
export interface Resource {
  readonly type: string;
  readonly urn: string;
  readonly name: string;
  readonly props: JsonObject;
}

const NOTHING: Inspection = { assessments: [], opaque: [], autoscalers: [] };
const HELM_RELEASE = 'kubernetes:helm.sh/v3:Release';
const PATCH_REASON =
  'a patch holds only a part of the pod. Check the whole with: kubectl get -o yaml … | podfit check -';

export function isKubernetes({ type }: Resource): boolean {
  return type.startsWith('kubernetes:');
}

/** Judges a resource as Pulumi holds it now, which for a validation is after the remediation. */
export function inspectResource(resource: Resource, config: Config): Inspection {
  if (!isKubernetes(resource)) return NOTHING;
  const props = snapshot(resource.props) as JsonObject;
  // The type is `kubernetes:<apiVersion>:<kind>`, with `core/v1` for `v1`.
  const [, version = '', typeName = ''] = resource.type.split(':');
  const apiVersion = peekText(props, 'apiVersion') ?? version.replace(/^core\//, '');
  const kind = peekText(props, 'kind') ?? typeName.replace(/Patch$/, '');
  const object = { ...props, apiVersion, kind, metadata: named(props.metadata, resource.name) };

  if (resource.type === HELM_RELEASE) {
    const identity = {
      apiVersion,
      kind: 'Helm release',
      namespace: peekText(props, 'namespace') ?? null,
      name: resource.name,
    };
    return inspectOpaque(identity, HELM_RELEASE_REASON, config);
  }
  if (typeName === `${kind}Patch`) {
    const shape = findKind(config.kinds, apiVersion, kind);
    return shape ? inspectOpaque(identify(object, apiVersion, kind), PATCH_REASON, config) : NOTHING;
  }
  return inspect(object, config, 'as-written');
}

/** A name that is not known yet must not stop sizing, so the resource's own stands in. */
function named(metadata: unknown, name: string): unknown {
  if (peekText(metadata, 'name') !== undefined) return metadata;
  if (metadata === UNKNOWN) return { name, namespace: UNKNOWN, labels: UNKNOWN, annotations: UNKNOWN };
  return isObject(metadata) || metadata === undefined ? { ...metadata, name } : metadata;
}

/** A plain copy to read from, in which values that would throw are UNKNOWN. It never goes back to Pulumi. */
function snapshot(value: unknown): unknown {
  if (typeof value !== 'object' || value === null) return value;
  const read = (key: string): unknown => {
    try {
      return snapshot((value as JsonObject)[key]);
    } catch (error) {
      // Not instanceof: the pack may load another copy of the SDK than this package would.
      if (peek(error, 'unknownTypeSentinel') !== undefined) return UNKNOWN;
      throw error;
    }
  };
  const keys = Object.keys(value);
  return isList(value) ? keys.map(read) : Object.fromEntries(keys.map((key) => [key, read(key)]));
}
