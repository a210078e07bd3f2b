import type { JsonObject } from '../util/json';
import { formatFullMessage } from '../util/problem';
import { formatPath } from '../util/path';
import { listSome } from '../util/words';
import { describePlaceholders, FieldReader } from '../kubernetes/field-reader';
import { findLayout, listTemplateKinds } from './extensions';
import type { Identity } from './identity';
import { getApiGroup, type PodKind } from './kinds';
import { readWorkload, type ReadOptions } from './read-workload';
import { FieldRef } from './field-ref';
import type { Workload } from './workload';

/** The result of reading an object of a kind that podfit knows. */
export interface TemplateWorkloads {
  /** There is one workload for each pod template. */
  readonly workloads: readonly Workload[];
  /** Why the object may run other pods too. Each reason completes the sentence "… is not sized: ". */
  readonly unsizedReasons: readonly string[];
}

export function holdsTemplates(kinds: readonly PodKind[], apiVersion: string, kind: string): boolean {
  const group = getApiGroup(apiVersion);
  return findKindEntries(kinds, group, kind).length > 0 || findLayout(group, kind) !== undefined;
}

/** Whether it is a Job or a similar kind, whose manifest does not say how long its pods run. */
export function runsToCompletion({ apiVersion, kind }: Identity): boolean {
  const group = getApiGroup(apiVersion);
  return group === 'batch' || findLayout(group, kind)?.copies === 'job';
}

/**
 * Reads the pod templates of an object, or returns undefined if podfit does not know its kind. The built-in kinds and
 * `customKinds` are tried before extensions/, so that a user's entry keeps its meaning.
 */
export function readTemplates(
  object: JsonObject,
  identity: Identity,
  options: ReadOptions,
): TemplateWorkloads | undefined {
  const { apiVersion, kind } = identity;
  const group = getApiGroup(apiVersion);
  const rows = apiVersion === '' ? [] : findKindEntries(options.kinds, group, kind);
  if (rows.length > 0) {
    const shapes = rows.length === 1 ? rows : rows.map((row) => ({ ...row, part: formatPath(row.template) }));
    return { workloads: shapes.map((shape) => readWorkload(object, identity, shape, options)), unsizedReasons: [] };
  }

  const layout = findLayout(group, kind);
  if (layout === undefined) return undefined;
  const outer = new FieldReader(options.quote);
  const shapes = listTemplateKinds(new FieldRef(object, [], outer), layout);
  if (shapes === undefined) return { workloads: [], unsizedReasons: [] };
  if (shapes.length === 0)
    return { workloads: [], unsizedReasons: [describeUnreadable(outer) ?? 'it has no pod template.'] };
  if (outer.unknowns.length > 0) {
    const known = shapes.map((shape) => readWorkload(object, identity, shape, options));
    return { workloads: known, unsizedReasons: [describeUnreadable(outer) ?? ''] };
  }
  // An error outside the templates is reported once. It usually leaves a pod count unknown, so that template gets it.
  const blamed = shapes.find(({ pods }) => pods === null) ?? shapes[0];
  return {
    workloads: shapes.map((shape) =>
      readWorkload(object, identity, shape, options, shape === blamed ? outer : undefined),
    ),
    unsizedReasons: shapes.flatMap(({ gap }) => gap ?? []),
  };
}

function findKindEntries(kinds: readonly PodKind[], group: string, kind: string): PodKind[] {
  return kinds.filter((known) => known.kind === kind && known.group === group);
}

function describeUnreadable({ problems: [problem], placeholders, unknowns, quote }: FieldReader): string | undefined {
  if (problem !== undefined) return formatFullMessage(problem);
  if (placeholders.length > 0) return `${describePlaceholders(placeholders, quote)}.`;
  return unknowns.length > 0 ? `the value of ${listSome(unknowns.map(formatPath), 3)} is not known yet.` : undefined;
}
