import type { JsonObject } from '../../../policies/util/json';
import { peekKind, peekList, peekMap, peekName, peekNamespace, peek, peekText, peekScalar } from '../fields';
import { listSecretForms } from '../tools/error-summary';

/** A reference from a Flux object to another object, such as a `sourceRef` or an entry of `valuesFrom`. */
export interface FluxReference {
  readonly kind: string;
  readonly name: string;
  readonly namespace: string | undefined;
}

/** Looks up a reference among the objects that the cluster will hold. */
export type FindObject = (wanted: FluxReference) => JsonObject | undefined;

export function readFluxReference(referrer: JsonObject, reference: unknown): FluxReference {
  return {
    kind: peekKind(reference),
    name: peekScalar(reference, 'name') ?? '',
    namespace: peekScalar(reference, 'namespace') ?? peekNamespace(referrer),
  };
}

/**
 * An object without a namespace matches any namespace. A reference to an ExternalArtifact matches the ArtifactGenerator
 * that produces it.
 */
export function matchesFluxReference(object: JsonObject, { kind, name, namespace }: FluxReference): boolean {
  const isNamed =
    kind === 'ExternalArtifact' && peekKind(object) === 'ArtifactGenerator'
      ? peekList(object, 'spec', 'artifacts').some((artifact) => peekText(artifact, 'name') === name)
      : peekKind(object) === kind && peekName(object) === name;
  return isNamed && (namespace === undefined || (peekNamespace(object) ?? namespace) === namespace);
}

/** With `kubeConfig`, Flux deploys to another cluster. podfit names it after the object that holds the kubeconfig. */
export function findRemoteCluster(object: JsonObject): string | undefined {
  const name = ['secretRef', 'configMapRef']
    .map((key) => peekText(object, 'spec', 'kubeConfig', key, 'name'))
    .find(Boolean);
  return name && [peekNamespace(object) ?? [], name].flat().join('/');
}

/**
 * Reads the data of a ConfigMap or Secret, or returns undefined if SOPS has encrypted it. A Secret's values are added
 * to `secrets`, so that error messages can hide them.
 */
export function readConfigData(object: JsonObject, secrets: Set<string>): Map<string, string> | undefined {
  if (peek(object, 'sops') != null) return undefined;
  const isSecret = peekKind(object) === 'Secret';
  const texts = (key: string): [string, string][] =>
    Object.entries(peekMap(object, key)).map(([name, value]) => [name, peekScalar(value) ?? '']);
  const decoded = texts('data').map(([name, text]): [string, string] => [
    name,
    isSecret ? Buffer.from(text, 'base64').toString() : text,
  ]);
  const data = new Map([...decoded, ...texts('stringData')]);
  if (isSecret) for (const text of data.values()) for (const word of listSecretForms(text)) secrets.add(word);
  return data;
}

/** Ends a message about a ConfigMap or Secret that cannot be read, with the reason and the remedy. */
export function describeUnreadable({ kind, name }: FluxReference, isEncrypted: boolean): string {
  const state = isEncrypted ? 'is encrypted' : 'is not in the repository';
  return `${kind} ${name}, which ${state}. Give it with --cluster-objects.`;
}
