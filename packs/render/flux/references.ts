import type { JsonObject } from '../../../policies/util/json';
import { peek, peekKind, peekList, peekMap, peekName, peekNamespace, peekText, peekScalar } from '../fields';
import { listSecretForms } from '../tools/error-summary';
import { hasCiphertext } from '../unknown/sops';

const COPY_FROM = 'fluxcd.controlplane.io/copyFrom';
const SECRET_CREATORS = ['ExternalSecret', 'SealedSecret', 'OnePasswordItem'];

/** A reference from a Flux object to another object, such as a `sourceRef` or an entry of `valuesFrom`. */
export interface FluxReference {
  readonly kind: string;
  readonly name: string;
  readonly namespace: string | undefined;
}

/** Looks up a reference among the objects that the cluster will hold. */
export type FindObject = (reference: FluxReference) => JsonObject | undefined;

export function readFluxReference(referrer: JsonObject, reference: unknown): FluxReference {
  return {
    kind: peekKind(reference),
    name: peekScalar(reference, 'name') ?? '',
    namespace: peekScalar(reference, 'namespace') ?? peekNamespace(referrer),
  };
}

/**
 * An object without a namespace matches any namespace. A reference to an ExternalArtifact matches the ArtifactGenerator
 * that produces it. An ExternalSecret goes by the name of the Secret that it creates.
 */
export function matchesFluxReference(object: JsonObject, { kind, name, namespace }: FluxReference): boolean {
  const ownName =
    (kind === 'ExternalSecret' ? peekText(object, 'spec', 'target', 'name') : undefined) ?? peekName(object);
  const isNamed =
    kind === 'ExternalArtifact' && peekKind(object) === 'ArtifactGenerator'
      ? peekList(object, 'spec', 'artifacts').some((artifact) => peekText(artifact, 'name') === name)
      : peekKind(object) === kind && ownName === name;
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
 * Whether an entry of `valuesFrom` or `substituteFrom` counts as empty when podfit does not find its object. An optional
 * Secret does not if an operator is going to create it.
 */
export function mayBeAbsent(entry: unknown, reference: FluxReference, find: FindObject): boolean {
  const isCreated = (): boolean =>
    reference.kind === 'Secret' && SECRET_CREATORS.some((kind) => find({ ...reference, kind }) !== undefined);
  return peek(entry, 'optional') === true && !isCreated();
}

/**
 * Reads the data of a ConfigMap or Secret, or returns undefined if the object is missing. Values that SOPS has encrypted
 * stay encrypted. A Secret's values are added to `secrets`, so that error messages can hide them.
 */
export function findConfigData(
  reference: FluxReference,
  find: FindObject,
  secrets: Set<string>,
): Map<string, string> | undefined {
  let object = find(reference);
  // The Flux operator fills an object with this annotation from another one.
  const [namespace, name] = peekText(object, 'metadata', 'annotations', COPY_FROM)?.split('/') ?? [];
  if (name !== undefined) object = find({ kind: reference.kind, namespace, name });
  const data = object && readConfigData(object);
  if (reference.kind === 'Secret')
    for (const text of data?.values() ?? []) for (const word of listSecretForms(text)) secrets.add(word);
  return data;
}

/** Decodes the data of a ConfigMap or Secret. Values that SOPS has encrypted stay encrypted. */
export function readConfigData(object: JsonObject): Map<string, string> {
  const readTexts = (key: string): [string, string][] =>
    Object.entries(peekMap(object, key)).map(([name, value]) => [name, peekScalar(value) ?? '']);
  const decoded = readTexts('data').map(([name, text]): [string, string] => [
    name,
    peekKind(object) === 'Secret' && !hasCiphertext(text) ? Buffer.from(text, 'base64').toString() : text,
  ]);
  return new Map([...decoded, ...readTexts('stringData')]);
}

/** Whether SOPS has encrypted the object, or a file that a generator put into it. */
export function isEncrypted(object: JsonObject): boolean {
  return [...readConfigData(object).values()].some(hasCiphertext);
}

/** Ends a message about a ConfigMap or Secret that cannot be read, with the reason and the remedy. */
export function describeUnreadable({ kind, name }: FluxReference, exists: boolean): string {
  const state = exists ? 'is encrypted' : 'is not in the repository';
  return `${kind} ${name}, which ${state}. Give it with --cluster-objects.`;
}
