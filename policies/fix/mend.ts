import { withEdits, type Edit } from '../util/edit';
import type { JsonObject } from '../util/json';
import { formatPath } from '../util/path';
import { sizeOf, type Size } from '../platforms/catalog';
import type { Finding } from '../rules/finding';
import { fixOf } from '../rules/fixable';
import { judge, type JudgeOptions } from '../rules/judge';
import type { ObstacleTo } from '../rules/obstacles';
import { flavorEdits, withFlavorApplied } from '../sizing/edits';
import type { Sizing } from '../sizing/sizing';
import type { PlacedWorkload } from '../workloads/inventory';
import { findObjects } from '../workloads/objects';
import type { ReadOptions } from '../workloads/read-workload';
import { editsBetween } from './difference';

/** Far more than a pod has findings. Only rules whose ways out undo each other come to it. */
const MOST_STEPS = 200;

export interface MendContext {
  /** The ids of the rules whose ways out are taken. */
  readonly chosen: readonly string[];
  readonly options: JudgeOptions & ReadOptions;
  readonly sizingOf: (item: PlacedWorkload) => Sizing;
  readonly obstacleTo: ObstacleTo;
}

export interface Taken {
  readonly rule: string;
  readonly message: string;
}

/** A way out that was due, and why it is left to a person. */
export interface Left extends Taken {
  readonly reason: string;
}

export interface Mend {
  /** The workload as it reads once the edits are made. */
  readonly item: PlacedWorkload;
  /** The ways out and the flavor. Paths start at the workload. */
  readonly edits: readonly Edit[];
  readonly taken: readonly Taken[];
  readonly left: readonly Left[];
  readonly flavorBefore: Size | null;
}

interface State {
  readonly object: JsonObject;
  readonly item: PlacedWorkload;
  readonly sizing: Sizing;
}

type Due = Taken & { readonly edits: readonly Edit[] };

/**
 * Takes the first way out of each finding of the chosen rules, and applies the flavor. The pod is judged again after
 * each step, since a way out holds only for the pod that it was found for. It ends where a second run would do nothing.
 * Undefined where no way out is due. `object` is the one that the workload was read from.
 */
export function mend(item: PlacedWorkload, object: JsonObject, context: MendContext): Mend | undefined {
  const start: State = { object, item, sizing: context.sizingOf(item) };
  const flavorBefore = sizeOf(start.sizing.flavor);
  const leave = (dues: readonly Taken[], reason: string): Mend => ({
    item,
    edits: flavorEdits(start.sizing),
    taken: [],
    left: dues.map(({ rule, message }) => ({ rule, message, reason })),
    flavorBefore,
  });
  const taken: Taken[] = [];
  let state = start;
  for (let step = 0; step < MOST_STEPS; step++) {
    const dues = duesOf(state, context);
    const obstacle = dues.length > 0 && taken.length === 0 ? context.obstacleTo(item) : undefined;
    if (obstacle !== undefined) return leave(dues, obstacle);

    const left: Left[] = [];
    const way = firstSound(dues, state, context, left);
    if (way) taken.push(way.taken);
    const flavor = way ? [] : flavorEdits(state.sizing);
    if (way || flavor.length > 0) state = way?.next ?? edited(state, flavor, context);
    else if (taken.length + left.length === 0) return undefined;
    else return { item: state.item, edits: editsBetween(object, state.object), taken, left, flavorBefore };
  }
  return leave(taken.slice(0, 1), 'the ways out of these rules do not come to an end');
}

/** For ways out that a host could not write after all. */
export function untaken(mended: Mend, reason: string): Mend {
  return { ...mended, taken: [], left: [...mended.taken.map((way) => ({ ...way, reason })), ...mended.left] };
}

function duesOf({ sizing }: State, { chosen, options }: MendContext): Due[] {
  const rules = options.rules.filter(({ id }) => chosen.includes(id));
  return judge(sizing, { ...options, rules }).flatMap((finding) => {
    const way = fixOf(finding);
    return way ? { rule: finding.rule, message: way.message, edits: way.edits } : [];
  });
}

/** Those that it passes over go to `left`. */
function firstSound(
  dues: readonly Due[],
  state: State,
  context: MendContext,
  left: Left[],
): { taken: Taken; next: State } | undefined {
  for (const { rule, message, edits } of dues) {
    const next = edited(state, edits, context);
    const reason = harmIn(next, state, context);
    if (reason === undefined) return { taken: { rule, message }, next };
    left.push({ rule, message, reason });
  }
  return undefined;
}

function harmIn(next: State, state: State, { options }: MendContext): string | undefined {
  if (editsBetween(state.object, next.object).length === 0) return 'its edits change nothing';
  // Until a pod can be sized its errors are hidden, so those that come to light are not the mend's doing.
  if (state.sizing.fit === null) return undefined;
  const errorsOf = ({ sizing }: State): Finding[] =>
    judge(withFlavorApplied(sizing, flavorEdits(sizing)), options).filter(({ level }) => level === 'error');
  const after = errorsOf(next);
  const before = after.length === 0 ? [] : errorsOf(state);
  const added = after.find(({ rule }) => before.every((error) => error.rule !== rule));
  return added && `that alone would give the error ${added.rule}`;
}

/** Reads the edited object again, so that what was found in reading it goes with its cause. */
function edited(state: State, edits: readonly Edit[], { options, sizingOf }: MendContext): State {
  const { apiVersion, kind, shape } = state.item.workload;
  const object = withEdits(state.object, edits);
  const template = formatPath(shape.template);
  // The items of a typed list have no type of their own.
  for (const found of findObjects({ ...object, apiVersion, kind }, options)) {
    if (found.type !== 'workload' || formatPath(found.workload.shape.template) !== template) continue;
    const item = { ...state.item, workload: found.workload };
    return { object, item, sizing: sizingOf(item) };
  }
  return state;
}
