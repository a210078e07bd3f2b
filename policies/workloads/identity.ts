import type { JsonObject } from '../util/json';
import { peekText } from '../kubernetes/field-reader';

/** podfit assumes this namespace for a manifest that names none. */
export const DEFAULT_NAMESPACE = 'default';

/** The names that a host knows an object by. Unlike a generated Kubernetes name, the user wrote them. */
export interface HostNames {
  /** The construct's path, in cdk8s. */
  readonly construct?: string;
  /** The resource in Pulumi. `generatedName` is the Kubernetes name, if Pulumi made that up. */
  readonly resource?: { readonly name: string; readonly generatedName?: string };
}

/** Identifies a Kubernetes object, or one of its pod templates. */
export interface Identity extends HostNames {
  readonly apiVersion: string;
  readonly kind: string;
  /** The namespace is null if neither the manifest nor the host names one. */
  readonly namespace: string | null;
  readonly name: string;
  /** Names the pod template in a kind that has several, such as a RayCluster's `head` or a worker group. */
  readonly part?: string;
}

/** A reference to another object in the same namespace. */
export interface Reference {
  readonly kind: string;
  readonly name: string;
}

export function readIdentity(object: JsonObject, apiVersion: string, kind: string, deployedTo?: string): Identity {
  const prefix = peekText(object, 'metadata', 'generateName');
  const name = peekText(object, 'metadata', 'name') ?? (prefix === undefined ? '(unnamed)' : `${prefix}*`);
  return { apiVersion, kind, namespace: peekText(object, 'metadata', 'namespace') ?? deployedTo ?? null, name };
}

/** Names an object in messages, such as `Deployment shop/checkout`. */
export function formatTitle({ kind, namespace, name, part }: Omit<Identity, 'apiVersion'>): string {
  return `${kind} ${namespace === null ? '' : `${namespace}/`}${name}${part === undefined ? '' : ` (${part})`}`;
}

export function readReference(value: unknown, defaultKind: string): Reference | undefined {
  const name = peekText(value, 'name');
  return name === undefined ? undefined : { kind: peekText(value, 'kind') ?? defaultKind, name };
}
