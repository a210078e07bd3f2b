import type { JsonObject } from '../../../policies/util/json';
import { kindOf, listAt, mapAt, nameOf, namespaceOf, peek, peekText, scalarAt } from '../fields';
import { wordsOfSecret } from '../tools/cause';

/** A reference from a Flux object to another object, such as a `sourceRef` or an entry of `valuesFrom`. */
export interface Wanted {
  readonly kind: string;
  readonly name: string;
  readonly namespace: string | undefined;
}

/** Looks up a reference among the objects that the cluster will hold. */
export type Find = (wanted: Wanted) => JsonObject | undefined;

export function wantedBy(holder: JsonObject, reference: unknown): Wanted {
  return {
    kind: kindOf(reference),
    name: scalarAt(reference, 'name') ?? '',
    namespace: scalarAt(reference, 'namespace') ?? namespaceOf(holder),
  };
}

/**
 * An object without a namespace matches any namespace. A reference to an ExternalArtifact matches the ArtifactGenerator
 * that produces it.
 */
export function isWanted(object: JsonObject, { kind, name, namespace }: Wanted): boolean {
  const isNamed =
    kind === 'ExternalArtifact' && kindOf(object) === 'ArtifactGenerator'
      ? listAt(object, 'spec', 'artifacts').some((artifact) => peekText(artifact, 'name') === name)
      : kindOf(object) === kind && nameOf(object) === name;
  return isNamed && (namespace === undefined || (namespaceOf(object) ?? namespace) === namespace);
}

/** With `kubeConfig`, Flux deploys to another cluster. podfit names it after the object that holds the kubeconfig. */
export function otherClusterOf(object: JsonObject): string | undefined {
  const name = ['secretRef', 'configMapRef']
    .map((key) => peekText(object, 'spec', 'kubeConfig', key, 'name'))
    .find(Boolean);
  return name && [namespaceOf(object) ?? [], name].flat().join('/');
}

/**
 * Reads the data of a ConfigMap or Secret, or returns undefined if SOPS has encrypted it. A Secret's values are added
 * to `secrets`, so that error messages can hide them.
 */
export function dataOf(object: JsonObject, secrets: Set<string>): Map<string, string> | undefined {
  if (peek(object, 'sops') != null) return undefined;
  const isSecret = kindOf(object) === 'Secret';
  const texts = (key: string): [string, string][] =>
    Object.entries(mapAt(object, key)).map(([name, value]) => [name, scalarAt(value) ?? '']);
  const decoded = texts('data').map(([name, text]): [string, string] => [
    name,
    isSecret ? Buffer.from(text, 'base64').toString() : text,
  ]);
  const data = new Map([...decoded, ...texts('stringData')]);
  if (isSecret) for (const text of data.values()) for (const word of wordsOfSecret(text)) secrets.add(word);
  return data;
}

/** Ends a message about a ConfigMap or Secret that cannot be read, with the reason and the remedy. */
export function lacking({ kind, name }: Wanted, isEncrypted: boolean): string {
  const state = isEncrypted ? 'is encrypted' : 'is not in the repository';
  return `${kind} ${name}, which ${state}. Give it with --cluster-objects.`;
}
