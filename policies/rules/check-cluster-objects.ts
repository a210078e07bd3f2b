import type { PlacedClusterObject } from '../workloads/cluster/precedence';
import { getOrigin } from '../workloads/place';
import { toFindings, type Finding } from './finding';
import type { RunRulesOptions } from './run-rules';

/**
 * Runs the rules on LimitRanges, quotas and other cluster objects, each by itself. Duplicate findings are dropped,
 * because one file can be both an input and listed in `clusterObjects`.
 */
export function checkClusterObjects(objects: readonly PlacedClusterObject[], options: RunRulesOptions): Finding[] {
  const findings = objects
    .filter(({ object }) => object.problems.length + object.ignored.length + object.smallMemory.length > 0)
    .flatMap((item) =>
      options.rules.flatMap((rule) =>
        (rule.checkObject?.(item.object) ?? []).flatMap((note) =>
          toFindings(rule.id, note, getOrigin(item, note.path), options, item.object),
        ),
      ),
    );
  return [...new Map(findings.map((finding) => [JSON.stringify(finding), finding])).values()];
}
