import type { JsonObject } from '../../../policies/util/json';
import { listAt, mapAt, peek, peekText, scalarAt, textsAt } from '../fields';
import { componentsOf, edited, type Recipe } from '../kustomize/recipe';
import type { Locate } from '../rendering';
import type { Surroundings } from './helm-source';

/** Applies the `kustomize` options of an Argo CD source to a kustomization, as Argo CD does with `kustomize edit`. */
export function withOptions(recipe: Recipe, options: JsonObject, locate: Locate, { expand }: Surroundings): Recipe {
  const expanded = (key: string): JsonObject =>
    Object.fromEntries(Object.entries(mapAt(options, key)).map(([name, value]) => [name, expand(String(value))]));
  const pairs = expanded('commonLabels');
  const annotations =
    peek(options, 'commonAnnotationsEnvsubst') === true
      ? expanded('commonAnnotations')
      : mapAt(options, 'commonAnnotations');
  const labels = {
    pairs,
    includeSelectors: peek(options, 'labelWithoutSelector') !== true,
    includeTemplates: peek(options, 'labelIncludeTemplates') === true,
  };
  const { namespace, namePrefix, nameSuffix, patches } = options;
  const edits = {
    namespace,
    namePrefix,
    nameSuffix,
    patches,
    components: componentsOf(recipe, options),
    images: textsAt(options, 'images').map((image) => parseImage(expand(image))),
    replicas: listAt(options, 'replicas').map((each) => ({
      name: peekText(each, 'name'),
      count: countOf(each),
    })),
    labels: Object.keys(pairs).length > 0 ? [labels] : [],
    commonAnnotations:
      Object.keys(annotations).length > 0 ? { ...mapAt(recipe.value, 'commonAnnotations'), ...annotations } : null,
  };
  return edited(recipe, edits, locate);
}

/** A missing ApplicationSet parameter leaves the count empty. It stays a string so that Kustomize rejects it. */
function countOf(replicas: unknown): number | string {
  const count = scalarAt(replicas, 'count') ?? '';
  return /^\d+$/.test(count) ? Number(count) : count;
}

/** Parses an image override: `old=new:tag`, `name:tag` or `name@digest`. */
function parseImage(text: string): JsonObject {
  const [, old, name, newTag, digest] = /^(?:([^=]*)=)?(.*?)(?::([^:/@]+))?(?:@(.+))?$/s.exec(text) ?? [];
  return { name: old ?? name, newName: old === undefined ? undefined : name, newTag, digest };
}
