import type { JsonObject } from '../util/json';
import { peekText } from '../kubernetes/field-reader';

/** Where a manifest that names no namespace is taken to run. */
export const DEFAULT_NAMESPACE = 'default';

export interface Identity {
  readonly apiVersion: string;
  readonly kind: string;
  /** Null where neither the manifest nor the host names one. */
  readonly namespace: string | null;
  readonly name: string;
  /** Which of its pod templates is meant, in a kind that has several: `head`, or a group's name. */
  readonly part?: string;
}

/** Another object in the same namespace. */
export interface Reference {
  readonly kind: string;
  readonly name: string;
}

export function identify(object: JsonObject, apiVersion: string, kind: string, deployedTo?: string): Identity {
  const prefix = peekText(object, 'metadata', 'generateName');
  const name = peekText(object, 'metadata', 'name') ?? (prefix === undefined ? '(unnamed)' : `${prefix}*`);
  return { apiVersion, kind, namespace: peekText(object, 'metadata', 'namespace') ?? deployedTo ?? null, name };
}

export function titleOf({ kind, namespace, name, part }: Omit<Identity, 'apiVersion'>): string {
  return `${kind} ${namespace === null ? '' : `${namespace}/`}${name}${part === undefined ? '' : ` (${part})`}`;
}

export function readReference(value: unknown, defaultKind: string): Reference | undefined {
  const name = peekText(value, 'name');
  return name === undefined ? undefined : { kind: peekText(value, 'kind') ?? defaultKind, name };
}
