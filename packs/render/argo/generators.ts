import { isObject, type JsonObject } from '../../../policies/util/json';
import { peekList, peekMap, mergeValues, peekText, peekTexts } from '../fields';
import { flattenLists, parseFirst } from '../objects';
import { RenderError, NotRenderedError, type Rendering } from '../rendering';
import { runClusterGenerator } from './cluster-generator';
import { runGitGenerator } from './git-generator';
import type { GeneratorContext } from './parameters';
import { matchesGeneratorSelector } from './selector';
import { fillTemplate, flattenParameters, type TemplateContext } from './templates';

const MAX_APPLICATIONS = 2000;

/** A generator's type, such as `list` or `git`, is its only key besides `selector`. */
export function getGeneratorType(generator: JsonObject): string {
  return Object.keys(generator).find((key) => key !== 'selector') ?? '';
}

/**
 * Runs an ApplicationSet generator, and returns a set of parameters for each Application. Inside a matrix, `outer`
 * holds the parameters from the matrix's first generator.
 */
export async function runGenerator(
  context: GeneratorContext,
  generator: JsonObject,
  into: Rendering,
  outer: JsonObject = {},
): Promise<JsonObject[]> {
  const type = getGeneratorType(generator);
  let spec = peekMap(generator, type);
  if (['list', 'git', 'clusters'].includes(type) && Object.keys(outer).length > 0) {
    const [filled] = await fillTemplate(context, { ...spec, values: null, template: null }, [outer]);
    spec = { ...filled, values: spec.values };
  }
  const runChild = (child: JsonObject, parameters = outer): Promise<JsonObject[]> =>
    runGenerator(context, child, into, parameters);
  let sets: JsonObject[];
  if (type === 'list') sets = runListGenerator(context, spec);
  else if (type === 'git') sets = await runGitGenerator(context, spec, outer, into);
  else if (type === 'clusters') sets = await runClusterGenerator(context, spec, outer, into);
  else if (type === 'matrix') sets = await runMatrixGenerator(spec, outer, runChild);
  else if (type === 'merge') sets = await runMergeGenerator(spec, runChild);
  else {
    throw new NotRenderedError(
      `the generator "${type}" needs a cluster or a service. Name what it would deploy in the setting targets.`,
    );
  }
  checkApplicationLimit(sets.length);
  return sets.filter((set) => matchesGeneratorSelector(peekMap(generator, 'selector'), flattenParameters(set)));
}

type RunChildGenerator = (generator: JsonObject, outer?: JsonObject) => Promise<JsonObject[]>;

function checkApplicationLimit(sets: number): void {
  if (sets > MAX_APPLICATIONS)
    throw new RenderError(`A generator gives more than the limit of ${MAX_APPLICATIONS} Applications.`);
}

function runListGenerator({ isGoTemplate }: TemplateContext, list: JsonObject): JsonObject[] {
  const more = flattenLists(parseFirst(peekText(list, 'elementsYaml') ?? '', 'elementsYaml')).map(({ value }) => value);
  return [...peekList(list, 'elements').filter(isObject), ...more].map((element) =>
    isGoTemplate ? element : flattenParameters(element),
  );
}

async function runMatrixGenerator(
  spec: JsonObject,
  outer: JsonObject,
  runChild: RunChildGenerator,
): Promise<JsonObject[]> {
  const [first, second, third] = peekList(spec, 'generators').filter(isObject);
  if (!first || !second || third) throw new RenderError('A matrix takes exactly two generators.');
  const sets: JsonObject[] = [];
  for (const left of await runChild(first)) {
    const rights = await runChild(second, mergeValues(left, outer));
    checkApplicationLimit(sets.push(...rights.map((right) => mergeValues(right, left))));
  }
  return sets;
}

async function runMergeGenerator(spec: JsonObject, runChild: RunChildGenerator): Promise<JsonObject[]> {
  const keys = peekTexts(spec, 'mergeKeys');
  const generators = peekList(spec, 'generators').filter(isObject);
  if (keys.length === 0 || generators.length < 2)
    throw new RenderError('A merge takes mergeKeys and two generators or more.');
  let merged: Map<string, JsonObject> | undefined;
  for (const generator of generators) {
    const sets = await runChild(generator);
    const byKey = new Map(sets.map((set) => [JSON.stringify(keys.map((key) => set[key])), set]));
    if (byKey.size < sets.length)
      throw new RenderError(`In a merge, two sets of one generator have the same ${keys.join(' and ')}.`);
    merged = merged ? new Map([...merged].map(([key, set]) => [key, mergeValues(set, byKey.get(key) ?? {})])) : byKey;
  }
  return [...(merged?.values() ?? [])];
}
