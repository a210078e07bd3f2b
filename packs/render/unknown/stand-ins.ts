import type { JsonObject } from '../../../policies/util/json';
import { getGroupKind, peekName } from '../fields';
import { Rendering } from '../rendering';
import { listSizeFields } from './size-fields';
import { describeDependence, readFallback, type UnknownValue } from './unknown-values';

/** Chooses the stand-in for an unknown value. `token` is the text that holds its place. */
export type ChooseStandIn = (unknown: UnknownValue, token: string) => string | number | boolean;

/** The rounds that may give the result. Later ones only try words, to see whether the result holds. */
const BASE_ROUNDS = [0, 1, 2, 3];
/** In this round, a value that has a word as its default gets its token. */
const TOKEN_ROUND = BASE_ROUNDS.length;

/** The values that are tried. They cover the usual uses in a chart: a text, a number, and a switch in both states. */
function listStandIns(unknown: UnknownValue, token: string): ReturnType<ChooseStandIn>[] {
  const { type } = unknown;
  if (type === 'bool') return [true, false];
  if (type === 'int' || type === 'float') return [1, 7, 0];
  if (type === 'str') return [token, '7', 'true'];
  const fallback = readFallback(unknown) ?? '';
  return [fallback === '' ? token : fallback, '7', 'true', false, ...(hasDefaultWord(unknown) ? [token] : [])];
}

function hasDefaultWord(unknown: UnknownValue): boolean {
  return unknown.fallback !== '' && typeof readFallback(unknown) === 'string';
}

/** A render in which some unknown values had other stand-ins than in the first, and gave other workloads. */
interface DifferingRender {
  readonly changed: readonly UnknownValue[];
  readonly rendering: Rendering;
}

/**
 * Renders with several stand-ins for the unknown values. Workloads that come out the same every time are returned, and
 * the others are reported as not sized. A stand-in that makes the render fail is ignored, since the real value does not.
 * `listWords` gives more stand-ins for a value: the words that the chart compares it with.
 */
export async function renderWithStandIns(
  unknowns: readonly UnknownValue[],
  listWords: (unknown: UnknownValue) => readonly string[],
  render: (choose: ChooseStandIn) => Promise<Rendering>,
): Promise<Rendering> {
  const listAll = (unknown: UnknownValue, token = ''): ReturnType<ChooseStandIn>[] => {
    const usual = listStandIns(unknown, token);
    const words = listWords(unknown);
    // Words must not get into the base rounds, where one would be taken for the real value.
    const padded = BASE_ROUNDS.map((round) => usual[round] ?? usual[0] ?? token);
    return [...padded, ...usual.slice(BASE_ROUNDS.length), ...words];
  };
  const renderRound = (getRound: (unknown: UnknownValue) => number): Promise<Rendering> =>
    render((unknown, token) => listAll(unknown, token)[getRound(unknown)] ?? token);
  const roundCount = Math.max(...unknowns.map((unknown) => listAll(unknown).length));

  for (const baseRound of BASE_ROUNDS) {
    const base = await renderRound(() => baseRound);
    if (base.failures.some(({ cause }) => !mayBeCausedByValues(cause))) return base;
    if (base.failures.length > 0) continue;

    // A chart that takes a default such as `small` but no arbitrary word has a list of choices, which podfit cannot try.
    const choices: UnknownValue[] = [];
    // Halving finds the value that is to blame, and keeps a value that fails the render from masking the others.
    const compare = async (changed: readonly UnknownValue[], round: number): Promise<DifferingRender[]> => {
      const rendering = await renderRound((unknown) => (changed.includes(unknown) ? round : baseRound));
      const hasFailed = rendering.failures.length > 0;
      if (!hasFailed && listSizes(rendering).join() === listSizes(base).join()) return [];
      if (hasFailed && round === TOKEN_ROUND && baseRound === 0 && changed.length === 1)
        choices.push(...changed.filter(hasDefaultWord));
      const middle = changed.length >> 1;
      const halves = middle === 0 ? [] : [changed.slice(0, middle), changed.slice(middle)];
      const narrower = (await Promise.all(halves.map((half) => compare(half, round)))).flat();
      return hasFailed ? narrower : [...narrower, { changed, rendering }];
    };
    const later = [...Array(roundCount).keys()].filter((round) => round > baseRound);
    const listChanged = (round: number): UnknownValue[] => unknowns.filter((each) => round < listAll(each).length);
    const differing = await Promise.all(later.map((round) => compare(listChanged(round), round)));
    if (choices.length === 0) return keepStableObjects(base, differing.flat());
    return dropAllObjects(
      base,
      unknowns.filter((each) => choices.includes(each)),
    );
  }
  return dropAllObjects(await renderRound(() => 0), unknowns);
}

function dropAllObjects(rendering: Rendering, unknowns: readonly UnknownValue[]): Rendering {
  const result = new Rendering().addAllButObjects(rendering);
  result.failures.length = 0;
  result.gaps.push({ reason: describeDependence(unknowns, 'does not render with a stand-in for') });
  return result;
}

function mayBeCausedByValues(cause: string): boolean {
  return /^helm\w*: /.test(cause) && !cause.includes('parse error at');
}

/** The text is empty for an object that has nothing to do with sizes. Flux and Argo CD objects bring more workloads. */
function describeSize(object: JsonObject): string {
  const [kind, fields] = [getGroupKind(object), listSizeFields(object)];
  return fields.length > 0 || /fluxcd\.|^argoproj\.io\/Application/.test(kind) ? [kind, ...fields].join('\n') : '';
}

function listSizes({ objects }: Rendering): string[] {
  return objects.flatMap(({ value }) => describeSize(value) || []).sort();
}

function keepStableObjects(base: Rendering, differing: readonly DifferingRender[]): Rendering {
  const [narrowest] = differing.toSorted((a, b) => a.changed.length - b.changed.length);
  if (narrowest === undefined) return base;
  const toKey = (object: JsonObject): string => `${peekName(object)}\n${describeSize(object)}`;
  const keySets = differing.map(({ rendering }) => new Set(rendering.objects.map(({ value }) => toKey(value))));
  const result = new Rendering().add(base);
  result.objects = base.objects.filter(
    ({ value }) => describeSize(value) === '' || keySets.every((keys) => keys.has(toKey(value))),
  );
  const culprits = differing.filter(({ changed }) => changed.length === narrowest.changed.length);
  result.gaps.push({ reason: describeDependence(culprits.flatMap(({ changed }) => changed)) });
  return result;
}
