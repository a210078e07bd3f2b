import { assess, judge, type Assessment, type Stage, type Verdict } from './rules/judge';
import type { Autoscaler } from './workloads/autoscaler';
import type { Edit } from './basics/edit';
import { findObjects } from './workloads/objects';
import type { Path } from './basics/path';
import { notSized, notSizedNote } from './rules/not-sized';
import type { Config } from './settings/config';
import { titleOf, type Identity } from './workloads/read-workload';

/** `root` leads from the value inspected to the object, which may be an item of a List. */
export type Rooted<Result> = Result & { readonly root: Path };

export interface Opaque {
  readonly identity: Identity;
  readonly verdicts: readonly Verdict[];
}

/** All that can be said of one value without seeing the others. */
export interface Inspection {
  readonly assessments: readonly Rooted<Assessment>[];
  readonly opaque: readonly Rooted<Opaque>[];
  readonly autoscalers: readonly Rooted<Autoscaler>[];
}

/** Where every host enters the engine. The value is a Kubernetes object, a List, or anything else. */
export function inspect(value: unknown, config: Config, stage: Stage): Inspection {
  const assessments: Rooted<Assessment>[] = [];
  const opaque: Rooted<Opaque>[] = [];
  const autoscalers: Rooted<Autoscaler>[] = [];
  for (const found of findObjects(value, config)) {
    if (found.type === 'workload')
      assessments.push({ root: found.root, ...assess(found.workload, config, stage, found.object) });
    else if (found.type === 'autoscaler') autoscalers.push({ root: found.root, ...found.autoscaler });
    else opaque.push(...inspectOpaque(found.identity, found.reason, config, found.root).opaque);
  }
  return { assessments, opaque, autoscalers };
}

/** For an object that a host knows to hide its pods. `reason` ends the sentence "… is not sized: ". */
export function inspectOpaque(identity: Identity, reason: string, config: Config, root: Path = []): Inspection {
  const verdicts = judge(notSized.id, notSizedNote(titleOf(identity), reason), config, identity);
  return { assessments: [], opaque: [{ root, identity, verdicts }], autoscalers: [] };
}

/** A workload's edits, with paths from the value inspected. */
export function rootedEdits({ root, edits }: Rooted<Assessment>): Edit[] {
  return edits.map(({ path, value }) => ({ path: [...root, ...path], value }));
}

export function editsIn({ assessments }: Inspection): Edit[] {
  return assessments.flatMap(rootedEdits);
}

export function verdictsIn({ assessments, opaque }: Inspection): Verdict[] {
  return [...assessments, ...opaque].flatMap(({ verdicts }) => verdicts);
}
