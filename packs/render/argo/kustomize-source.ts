import type { JsonObject } from '../../../policies/util/json';
import { peekList, peekMap, peek, peekText, peekScalar, peekTexts } from '../fields';
import { listAddedComponents, editKustomization, type KustomizeConfig } from '../kustomize/config';
import type { Locate } from '../rendering';
import type { ApplicationContext } from './helm-source';

/** Applies the `kustomize` options of an Argo CD source to a kustomization, as Argo CD does with `kustomize edit`. */
export function applyKustomizeOptions(
  config: KustomizeConfig,
  options: JsonObject,
  locate: Locate,
  { expand }: ApplicationContext,
): KustomizeConfig {
  const expanded = (key: string): JsonObject =>
    Object.fromEntries(Object.entries(peekMap(options, key)).map(([name, value]) => [name, expand(String(value))]));
  const pairs = expanded('commonLabels');
  const annotations =
    peek(options, 'commonAnnotationsEnvsubst') === true
      ? expanded('commonAnnotations')
      : peekMap(options, 'commonAnnotations');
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
    components: listAddedComponents(config, options),
    images: peekTexts(options, 'images').map((image) => parseImage(expand(image))),
    replicas: peekList(options, 'replicas').map((each) => ({
      name: peekText(each, 'name'),
      count: readReplicaCount(each),
    })),
    labels: Object.keys(pairs).length > 0 ? [labels] : [],
    commonAnnotations:
      Object.keys(annotations).length > 0 ? { ...peekMap(config.value, 'commonAnnotations'), ...annotations } : null,
  };
  return editKustomization(config, edits, locate);
}

/** A missing ApplicationSet parameter leaves the count empty. It stays a string so that Kustomize rejects it. */
function readReplicaCount(replicas: unknown): number | string {
  const count = peekScalar(replicas, 'count') ?? '';
  return /^\d+$/.test(count) ? Number(count) : count;
}

/** Parses an image override: `old=new:tag`, `name:tag` or `name@digest`. */
function parseImage(text: string): JsonObject {
  const [, old, name, newTag, digest] = /^(?:([^=]*)=)?(.*?)(?::([^:/@]+))?(?:@(.+))?$/s.exec(text) ?? [];
  return { name: old ?? name, newName: old === undefined ? undefined : name, newTag, digest };
}
