import { join } from 'node:path';
import type { JsonObject } from '../../../policies/util/json';
import { getGroupKind, peekList, peekNamespace, peekText } from '../fields';
import { patchObjects } from '../kustomize/build';
import type { Locate, Rendering } from '../rendering';
import type { RenderSession } from '../session';

/** Returns the folder of the checkout that a FluxInstance of the Flux operator deploys, or undefined for another object. */
export function findSyncedFolder({ checkout }: RenderSession, object: JsonObject): string | undefined {
  const isInstance = getGroupKind(object) === 'fluxcd.controlplane.io/FluxInstance';
  const path = isInstance ? peekText(object, 'spec', 'sync', 'path') : undefined;
  return path === undefined ? undefined : join(checkout.root, path, '.');
}

/**
 * The operator creates a cluster's root Kustomization from a FluxInstance. This adds it to the render of the cluster's
 * folder if the instance patches it, since only then does it change the other objects.
 */
export async function addInstanceRoot(session: RenderSession, folder: string, into: Rendering): Promise<void> {
  const instance = into.objects.find(({ value }) => findSyncedFolder(session, value) === folder);
  const patches = peekList(instance?.value, 'spec', 'kustomize', 'patches').filter(
    (patch) => peekText(patch, 'target', 'kind') === 'Kustomization',
  );
  if (instance === undefined || patches.length === 0) return;
  const namespace = peekNamespace(instance.value) ?? 'flux-system';
  const root = {
    apiVersion: 'kustomize.toolkit.fluxcd.io/v1',
    kind: 'Kustomization',
    metadata: { name: peekText(instance.value, 'spec', 'sync', 'name') ?? namespace, namespace },
    // The instance lies in the folder that it deploys, so its source is this repository, under the usual name.
    spec: {
      path: peekText(instance.value, 'spec', 'sync', 'path'),
      sourceRef: { kind: 'GitRepository', name: 'flux-system' },
    },
  };
  const location = instance.locate(['spec', 'kustomize']);
  const locate: Locate = () => location && { file: location.file, line: location.line };
  const config = { tree: session.checkout, folder, value: { patches }, locate };
  into.add(await patchObjects(session, config, [{ value: root, locate }]));
}
