import { isObject, type JsonObject } from '../../../policies/util/json';
import { listAt, mapAt, overlaid, peekText, textsAt } from '../fields';
import { itemsOf, parseFirst } from '../objects';
import { RenderError, Unrendered, type Rendering } from '../rendering';
import { gitParameters } from './git-generator';
import { fill, flatten, type Filler } from './templates';

const MOST_SETS = 2000;

/** A generator's type, such as `list` or `git`, is its only key besides `selector`. */
export function typeOfGenerator(generator: JsonObject): string {
  return Object.keys(generator).find((key) => key !== 'selector') ?? '';
}

/**
 * Runs an ApplicationSet generator, and returns a set of parameters for each Application. Inside a matrix, `outer`
 * holds the parameters from the matrix's first generator.
 */
export async function generate(
  filler: Filler,
  generator: JsonObject,
  into: Rendering,
  outer: JsonObject = {},
): Promise<JsonObject[]> {
  const type = typeOfGenerator(generator);
  let spec = mapAt(generator, type);
  if ((type === 'list' || type === 'git') && Object.keys(outer).length > 0) {
    const [filled] = await fill(filler, { ...spec, values: null, template: null }, [outer]);
    spec = { ...filled, values: spec.values };
  }
  const inner = (child: JsonObject, parameters = outer): Promise<JsonObject[]> =>
    generate(filler, child, into, parameters);
  let sets: JsonObject[];
  if (type === 'list') sets = listParameters(filler, spec);
  else if (type === 'git') sets = await gitParameters(filler, spec, outer, into);
  else if (type === 'matrix') sets = await matrix(spec, outer, inner);
  else if (type === 'merge') sets = await merge(spec, inner);
  else {
    throw new Unrendered(
      `the generator "${type}" needs a cluster or a service. Name what it would deploy in the setting targets.`,
    );
  }
  ensureFew(sets.length);
  return sets.filter((set) => selects(mapAt(generator, 'selector'), flatten(set)));
}

type Inner = (generator: JsonObject, outer?: JsonObject) => Promise<JsonObject[]>;

function ensureFew(sets: number): void {
  if (sets > MOST_SETS) throw new RenderError(`A generator gives more than the limit of ${MOST_SETS} Applications.`);
}

function listParameters({ isGo }: Filler, list: JsonObject): JsonObject[] {
  const more = itemsOf(parseFirst(peekText(list, 'elementsYaml') ?? '', 'elementsYaml')).map(({ value }) => value);
  return [...listAt(list, 'elements').filter(isObject), ...more].map((element) => (isGo ? element : flatten(element)));
}

async function matrix(spec: JsonObject, outer: JsonObject, inner: Inner): Promise<JsonObject[]> {
  const [first, second, third] = listAt(spec, 'generators').filter(isObject);
  if (!first || !second || third) throw new RenderError('A matrix takes exactly two generators.');
  const sets: JsonObject[] = [];
  for (const left of await inner(first)) {
    const rights = await inner(second, overlaid(left, outer));
    ensureFew(sets.push(...rights.map((right) => overlaid(right, left))));
  }
  return sets;
}

async function merge(spec: JsonObject, inner: Inner): Promise<JsonObject[]> {
  const keys = textsAt(spec, 'mergeKeys');
  const generators = listAt(spec, 'generators').filter(isObject);
  if (keys.length === 0 || generators.length < 2)
    throw new RenderError('A merge takes mergeKeys and two generators or more.');
  let merged: Map<string, JsonObject> | undefined;
  for (const generator of generators) {
    const sets = await inner(generator);
    const byKey = new Map(sets.map((set) => [JSON.stringify(keys.map((key) => set[key])), set]));
    if (byKey.size < sets.length)
      throw new RenderError(`In a merge, two sets of one generator have the same ${keys.join(' and ')}.`);
    merged = merged ? new Map([...merged].map(([key, set]) => [key, overlaid(set, byKey.get(key) ?? {})])) : byKey;
  }
  return [...(merged?.values() ?? [])];
}

function selects(selector: JsonObject, labels: Record<string, string>): boolean {
  const holds = (expression: unknown): boolean => {
    const value = labels[peekText(expression, 'key') ?? ''];
    const operator = peekText(expression, 'operator') ?? '';
    const isMet =
      value !== undefined &&
      (operator.endsWith('Exists') || operator.endsWith('Exist') || textsAt(expression, 'values').includes(value));
    return isMet !== operator.includes('Not');
  };
  return (
    Object.entries(flatten(mapAt(selector, 'matchLabels'))).every(([key, value]) => labels[key] === value) &&
    listAt(selector, 'matchExpressions').every(holds)
  );
}
