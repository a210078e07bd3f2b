import type { PlacedObject } from '../workloads/cluster/copies';
import { originIn } from '../workloads/place';
import { findingsOf, type Finding } from './finding';
import type { JudgeOptions } from './judge';

/**
 * Runs the rules on LimitRanges, quotas and other cluster objects, each by itself. Duplicate findings are dropped,
 * because one file can be both an input and listed in `clusterObjects`.
 */
export function judgeClusterObjects(objects: readonly PlacedObject[], options: JudgeOptions): Finding[] {
  const findings = objects
    .filter(({ object }) => object.problems.length + object.ignored.length + object.smallMemory.length > 0)
    .flatMap((item) =>
      options.rules.flatMap((rule) =>
        (rule.checkObject?.(item.object) ?? []).flatMap((note) =>
          findingsOf(rule.id, note, originIn(item, note.path), options, item.object),
        ),
      ),
    );
  return [...new Map(findings.map((finding) => [JSON.stringify(finding), finding])).values()];
}
