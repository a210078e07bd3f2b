import { join } from 'node:path';
import { isWithin } from '../../manifests/files/ancestors';
import { getGroupKind, mergeValues, peekText } from '../fields';
import { Rendering, type RenderedObject } from '../rendering';
import type { RenderSession } from '../session';
import type { FindObject } from './references';
import { substituteVariables } from './substitute';

/**
 * Returns the object if it is a Flux Kustomization whose path holds `folder`, the folder that it was itself found in.
 * Such a root deploys itself, so its own variables are filled into its path, as in `./clusters/${ENVIRONMENT}`.
 */
export function readFluxRoot(
  session: RenderSession,
  object: RenderedObject,
  folder: string,
  find: FindObject,
): RenderedObject | undefined {
  if (getGroupKind(object.value) !== 'kustomize.toolkit.fluxcd.io/Kustomization') return undefined;
  const rendering = new Rendering();
  rendering.objects = [{ ...object, value: { spec: { path: peekText(object.value, 'spec', 'path') ?? '.' } } }];
  try {
    substituteVariables(session, object.value, find, rendering);
  } catch (error) {
    // The path then stays as it is written.
    rendering.record(error);
  }
  const path = peekText(rendering.objects[0]?.value, 'spec', 'path') ?? '.';
  if (!isWithin(join(session.checkout.root, path, '.'), folder)) return undefined;
  return { ...object, value: mergeValues(object.value, { spec: { path } }) };
}
