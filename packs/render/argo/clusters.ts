import type { JsonObject } from '../../../policies/util/json';
import { peek, peekKind, peekMap, peekName, peekScalar, peekText } from '../fields';
import { readConfigData } from '../flux/references';
import { hasCiphertext } from '../unknown/sops';

export const SECRET_TYPE_LABEL = 'argocd.argoproj.io/secret-type';
export const IN_CLUSTER = { name: 'in-cluster', server: 'https://kubernetes.default.svc' };
/** Argo CD's two names for the cluster that it runs in. */
export const IN_CLUSTER_NAMES = [IN_CLUSTER.name, IN_CLUSTER.server];

/** Where each kind keeps the metadata of the Secret that it is, or that its controller creates. */
const METADATA_PATHS = new Map([
  ['Secret', ['metadata']],
  ['SealedSecret', ['spec', 'template', 'metadata']],
  ['ExternalSecret', ['spec', 'target', 'template', 'metadata']],
]);

/** A cluster that Argo CD deploys to, as its Secret describes it. */
export interface ArgoCluster {
  readonly secretName: string;
  readonly labels: JsonObject;
  readonly annotations: JsonObject;
  /** This is undefined if the name or the server is encrypted, or comes from a secret store. */
  readonly address: { readonly name: string; readonly server: string } | undefined;
  readonly project: string;
}

/** Returns undefined for an object that does not give Argo CD a cluster. */
export function readClusterSecret(object: JsonObject): ArgoCluster | undefined {
  const path = METADATA_PATHS.get(peekKind(object));
  if (path === undefined || peek(object, ...path, 'labels', SECRET_TYPE_LABEL) !== 'cluster') return undefined;
  const data =
    peekKind(object) === 'Secret'
      ? Object.fromEntries(readConfigData(object))
      : peekMap(object, ...path.slice(0, -1), 'data');
  const [name, server, project = ''] = ['name', 'server', 'project'].map((key) => {
    const text = peekText(data, key)?.trim();
    return text === undefined || hasCiphertext(text) || text.includes('{{') ? undefined : text;
  });
  return {
    secretName: peekName(object),
    labels: peekMap(object, ...path, 'labels'),
    annotations: peekMap(object, ...path, 'annotations'),
    address: name === undefined || server === undefined ? undefined : { name, server },
    project,
  };
}

/** Names the cluster that an Application deploys to. A `server` gives the name in its Secret, so both forms agree. */
export function readDestination(application: JsonObject, clusters: readonly ArgoCluster[]): string {
  const destination = peekMap(application, 'spec', 'destination');
  const trimSlash = (url: string | undefined): string | undefined => url?.replace(/\/$/, '');
  const written = peekScalar(destination, 'name') ?? trimSlash(peekText(destination, 'server')) ?? IN_CLUSTER.name;
  if (clusters.some(({ address }) => address?.name === written)) return written;
  const server = written === IN_CLUSTER.name ? IN_CLUSTER.server : written;
  return clusters.find(({ address }) => trimSlash(address?.server) === server)?.address?.name ?? written;
}
