import type { JsonObject } from '../../../policies/util/json';
import { isRemote } from '../../util/is-remote';
import { peekScalar, peekText } from '../fields';
import type { RemoteChart } from '../helm/pull';
import { NotRenderedError } from '../rendering';

/** Returns the chart that an Argo CD source names in a Helm repository or an OCI registry, if it names one. */
export function readRemoteChart(source: JsonObject): RemoteChart | undefined {
  const url = peekText(source, 'repoURL') ?? '';
  const [name, version] = [peekText(source, 'chart'), peekScalar(source, 'targetRevision')];
  const [, registry, artifact] = /^(oci:\/\/.*)\/([^/]+)\/?$/.exec(url) ?? [];
  // With the scheme, the URL names the artifact itself. Many Applications repeat its name in `chart`.
  if (registry !== undefined && artifact !== undefined && (name ?? artifact) === artifact) {
    const path = peekScalar(source, 'path') ?? '.';
    if (name === undefined && !/^\.?\/?$/.test(path))
      throw new NotRenderedError(
        `it deploys the folder ${path} of an OCI artifact, and podfit fetches only charts. Check its manifests where they are built.`,
      );
    return { repository: registry, name: artifact, version: version ?? 'latest' };
  }
  // Argo CD gives a registry of charts without its scheme.
  return name === undefined ? undefined : { repository: isRemote(url) ? url : `oci://${url}`, name, version };
}
