import { isObject } from '../../../policies/util/json';
import type { ClusterView } from '../cluster-view';
import { peekList, peekMap, peekNamespace, mergeValues, mergePatchObject, peek, peekText } from '../fields';
import { parseMap } from '../objects';
import { RenderError, type Locate, type RenderedObject, type Rendering } from '../rendering';
import type { RenderSession } from '../session';
import { checkSelectsCluster } from './cluster-generator';
import { runGenerator, getGeneratorType } from './generators';
import { fillTemplate } from './templates';

/** Adds the Applications that an Argo CD ApplicationSet generates. If one generator fails, the others still run. */
export async function expandApplicationSet(
  session: RenderSession,
  set: RenderedObject,
  { argoClusters }: ClusterView,
  into: Rendering,
): Promise<void> {
  const spec = peekMap(set.value, 'spec');
  const context = { session, argoClusters, isGoTemplate: peek(spec, 'goTemplate') === true };
  const locate: Locate = (path) => set.locate(path.length === 0 ? [] : ['spec', 'template', ...path]);
  const generators = peekList(spec, 'generators');
  if (!generators.some(isObject)) throw new RenderError('It has no generators.');
  for (const [index, generator] of generators.entries()) {
    if (!isObject(generator)) continue;
    try {
      const generatorTemplate = omitBlankFields(peekMap(generator, getGeneratorType(generator), 'template'));
      const template = {
        application: mergeValues(peekMap(spec, 'template'), generatorTemplate),
        patch: spec.templatePatch,
      };
      const sets = await runGenerator(context, generator, into);
      if (sets.length === 0) checkSelectsCluster(context, generator);
      for (const filled of await fillTemplate(context, template, sets)) {
        const application = mergePatchObject(
          peekMap(filled, 'application'),
          parseMap(peekText(filled, 'patch') ?? '', 'templatePatch'),
        );
        const header = {
          apiVersion: 'argoproj.io/v1alpha1',
          kind: 'Application',
          metadata: { namespace: peekNamespace(set.value) },
        };
        into.objects.push({ value: mergeValues(application, header), locate });
      }
    } catch (error) {
      into.record(error, set.locate(['spec', 'generators', index]));
    }
  }
}

/** A generator's template has required fields. Users leave those empty to keep the ApplicationSet's own values. */
function omitBlankFields(template: Record<string, unknown>): Record<string, unknown> {
  const stated = Object.entries(template).filter(([, value]) => value !== '' && value !== null);
  return Object.fromEntries(stated.map(([key, value]) => [key, isObject(value) ? omitBlankFields(value) : value]));
}
