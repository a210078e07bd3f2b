import { isObject } from '../../../policies/util/json';
import { listAt, mapAt, namespaceOf, overlaid, patched, peek, peekText } from '../fields';
import { parseMap } from '../objects';
import { RenderError, type Locate, type RenderedObject, type Rendering } from '../rendering';
import type { Session } from '../session';
import { generate, typeOfGenerator } from './generators';
import { fill } from './templates';

/** Adds the Applications that an Argo CD ApplicationSet generates. If one generator fails, the others still run. */
export async function expandApplicationSet(session: Session, set: RenderedObject, into: Rendering): Promise<void> {
  const spec = mapAt(set.value, 'spec');
  const filler = { session, isGo: peek(spec, 'goTemplate') === true };
  const locate: Locate = (path) => set.locate(path.length === 0 ? [] : ['spec', 'template', ...path]);
  const generators = listAt(spec, 'generators');
  if (!generators.some(isObject)) throw new RenderError('It has no generators.');
  for (const [index, generator] of generators.entries()) {
    if (!isObject(generator)) continue;
    try {
      const own = withoutBlanks(mapAt(generator, typeOfGenerator(generator), 'template'));
      const template = { application: overlaid(mapAt(spec, 'template'), own), patch: spec.templatePatch };
      for (const filled of await fill(filler, template, await generate(filler, generator, into))) {
        const application = patched(
          mapAt(filled, 'application'),
          parseMap(peekText(filled, 'patch') ?? '', 'templatePatch'),
        );
        const header = {
          apiVersion: 'argoproj.io/v1alpha1',
          kind: 'Application',
          metadata: { namespace: namespaceOf(set.value) },
        };
        into.objects.push({ value: overlaid(application, header), locate });
      }
    } catch (error) {
      into.record(error, set.locate(['spec', 'generators', index]));
    }
  }
}

/** A generator's template has required fields. Users leave those empty to keep the ApplicationSet's own values. */
function withoutBlanks(template: Record<string, unknown>): Record<string, unknown> {
  const stated = Object.entries(template).filter(([, value]) => value !== '' && value !== null);
  return Object.fromEntries(stated.map(([key, value]) => [key, isObject(value) ? withoutBlanks(value) : value]));
}
