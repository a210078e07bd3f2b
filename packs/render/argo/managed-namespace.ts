import { getObjectKey, peek, peekMap, peekScalar, peekTexts } from '../fields';
import type { RenderedObject, Rendering } from '../rendering';

/**
 * Adds the Namespace that Argo CD creates and labels through `managedNamespaceMetadata`. Its labels can turn on a
 * sidecar injector. A Namespace among the Application's own objects takes its place.
 */
export function addManagedNamespace({ value, locate }: RenderedObject, into: Rendering): void {
  const name = peekScalar(value, 'spec', 'destination', 'namespace');
  const field = ['spec', 'syncPolicy', 'managedNamespaceMetadata'];
  const isCreated = peekTexts(value, 'spec', 'syncPolicy', 'syncOptions').includes('CreateNamespace=true');
  if (name === undefined || !isCreated || peek(value, ...field) == null) return;
  const namespace = { apiVersion: 'v1', kind: 'Namespace', metadata: { ...peekMap(value, ...field), name } };
  if (into.objects.some((object) => getObjectKey(object.value) === getObjectKey(namespace))) return;
  into.objects.push({ value: namespace, locate: (path) => locate([...field, ...path.slice(1)]) });
}
