import type { JsonObject } from '../../../policies/util/json';
import type { ArgoCluster } from './clusters';
import { fillTemplate, flattenParameters, type TemplateContext } from './templates';

/** What the generators of one ApplicationSet need. */
export interface GeneratorContext extends TemplateContext {
  readonly argoClusters: readonly ArgoCluster[];
}

/**
 * Adds a generator's `values` to each set of parameters. They may refer to that set, and inside a matrix to `outer`,
 * the parameters from the first generator.
 */
export async function addGeneratorValues(
  context: TemplateContext,
  values: JsonObject,
  sets: JsonObject[],
  outer: JsonObject,
): Promise<JsonObject[]> {
  if (Object.keys(values).length === 0) return sets;
  const filled = await fillTemplate(
    context,
    { values },
    sets.map((set) => ({ ...set, ...outer })),
  );
  return sets.map((set, index) => ({
    ...set,
    ...(context.isGoTemplate ? filled[index] : flattenParameters(filled[index])),
  }));
}

/** Turns a text into a name that Kubernetes accepts, as Argo CD does for parameters such as `nameNormalized`. */
export function normalizeName(name: string): string {
  return name
    .toLowerCase()
    .replace(/[^-a-z\d.]/g, '-')
    .slice(0, 253)
    .replace(/^[-.]+|[-.]+$/g, '');
}
