import type { JsonObject } from '../../../policies/util/json';
import { kindOf, listAt, mapAt, nameOf, namespaceOf, peek, peekText, scalarAt } from '../fields';
import { wordsOfSecret } from '../tools/cause';

/** One object, as another names it. */
export interface Wanted {
  readonly kind: string;
  readonly name: string;
  readonly namespace: string | undefined;
}

/** Finds an object that the cluster will hold. */
export type Find = (wanted: Wanted) => JsonObject | undefined;

export function wantedBy(holder: JsonObject, reference: unknown): Wanted {
  return {
    kind: kindOf(reference),
    name: scalarAt(reference, 'name') ?? '',
    namespace: scalarAt(reference, 'namespace') ?? namespaceOf(holder),
  };
}

/** An object that states no namespace may be applied to any. An ExternalArtifact is met as its generator. */
export function isWanted(object: JsonObject, { kind, name, namespace }: Wanted): boolean {
  const isNamed =
    kind === 'ExternalArtifact' && kindOf(object) === 'ArtifactGenerator'
      ? listAt(object, 'spec', 'artifacts').some((artifact) => peekText(artifact, 'name') === name)
      : kindOf(object) === kind && nameOf(object) === name;
  return isNamed && (namespace === undefined || (namespaceOf(object) ?? namespace) === namespace);
}

/** With `kubeConfig`, Flux deploys to another cluster, which is known only by what holds the access to it. */
export function otherClusterOf(object: JsonObject): string | undefined {
  const name = ['secretRef', 'configMapRef']
    .map((key) => peekText(object, 'spec', 'kubeConfig', key, 'name'))
    .find(Boolean);
  return name && [namespaceOf(object) ?? [], name].flat().join('/');
}

/** Undefined if SOPS has encrypted it. What a Secret holds is added to `secrets`. */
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

/** Why a ConfigMap or a Secret is of no use, and what would help. */
export function lacking({ kind, name }: Wanted, isEncrypted: boolean): string {
  const state = isEncrypted ? 'is encrypted' : 'is not in the repository';
  return `${kind} ${name}, which ${state}. Give it with --cluster-objects.`;
}
