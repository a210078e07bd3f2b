import type { JsonObject } from '../../../policies/util/json';
import { getGroupKind, peekName } from '../fields';
import { Rendering } from '../rendering';
import { listSizeFields } from './size-fields';
import { describeDependence, readFallback, type UnknownValue } from './unknown-values';

/** Chooses the stand-in for an unknown value. `token` is the text that holds its place. */
export type ChooseStandIn = (unknown: UnknownValue, token: string) => string | number | boolean;

const ROUNDS = [0, 1, 2, 3];

/** The values that are tried. They cover the usual uses in a chart: a text, a number, and a switch in both states. */
function listStandIns(unknown: UnknownValue, token: string): ReturnType<ChooseStandIn>[] {
  const { type } = unknown;
  if (type === 'bool') return [true, false];
  if (type === 'int' || type === 'float') return [1, 7, 0];
  if (type === 'str') return [token, '7', 'true'];
  const fallback = readFallback(unknown) ?? '';
  return [fallback === '' ? token : fallback, '7', 'true', false];
}

/** A render in which some unknown values had other stand-ins than in the first, and gave other workloads. */
interface DifferingRender {
  readonly changed: readonly UnknownValue[];
  readonly rendering: Rendering;
}

/**
 * Renders with several stand-ins for the unknown values. Workloads that come out the same every time are returned, and
 * the others are reported as not sized. A stand-in that makes the render fail is ignored, since the real value does not.
 */
export async function renderWithStandIns(
  unknowns: readonly UnknownValue[],
  render: (choose: ChooseStandIn) => Promise<Rendering>,
): Promise<Rendering> {
  const renderRound = (getRound: (unknown: UnknownValue) => number): Promise<Rendering> =>
    render((unknown, token) => {
      const standIns = listStandIns(unknown, token);
      return standIns[getRound(unknown)] ?? standIns[0] ?? token;
    });

  for (const baseRound of ROUNDS) {
    const base = await renderRound(() => baseRound);
    if (base.failures.some(({ cause }) => !mayBeCausedByValues(cause))) return base;
    if (base.failures.length > 0) continue;

    // Halving finds the value that is to blame, and keeps a value that fails the render from masking the others.
    const compare = async (changed: readonly UnknownValue[], round: number): Promise<DifferingRender[]> => {
      const rendering = await renderRound((unknown) => (changed.includes(unknown) ? round : baseRound));
      const hasFailed = rendering.failures.length > 0;
      if (!hasFailed && listSizes(rendering).join() === listSizes(base).join()) return [];
      const middle = changed.length >> 1;
      const halves = middle === 0 ? [] : [changed.slice(0, middle), changed.slice(middle)];
      const narrower = (await Promise.all(halves.map((half) => compare(half, round)))).flat();
      return hasFailed ? narrower : [...narrower, { changed, rendering }];
    };
    const later = ROUNDS.filter((round) => round > baseRound);
    return keepStableObjects(base, (await Promise.all(later.map((round) => compare(unknowns, round)))).flat());
  }
  const result = new Rendering().addAllButObjects(await renderRound(() => 0));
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
