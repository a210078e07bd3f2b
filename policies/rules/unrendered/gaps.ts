import { listSome } from '../../util/words';
import { titleOf } from '../../workloads/identity';
import { FILE_KIND, type Gap } from '../../workloads/gap';
import { findExemption } from '../exemptions';
import { findingsOf, type Finding } from '../finding';
import { describeUnrendered, notSized } from '../not-sized';
import type { RuleOptions } from '../rule';

const MOST_NAMES = 3;

/**
 * Reports the inputs that could not be sized, with one finding for each reason, located at its first subject. Subjects
 * that share an exemption get a separate finding, so that the exemption does not hide the others.
 */
export function judgeGaps(gaps: readonly Gap[], options: RuleOptions): Finding[] {
  return gaps.flatMap(({ reason, subjects }) => {
    const exemptions = subjects.map(({ identity }) => findExemption(notSized.id, identity, options)?.exemption);
    return subjects.flatMap(({ identity, origin }, index) => {
      if (exemptions.indexOf(exemptions[index]) < index) return [];
      const alike = subjects.filter((_, other) => exemptions[other] === exemptions[index]).map((each) => each.identity);
      const titles = [...new Set(alike.map((each) => (each.kind === FILE_KIND ? each.name : titleOf(each))))];
      const message = `${listSome(titles, MOST_NAMES)} ${titles.length === 1 ? 'is' : 'are'} ${describeUnrendered(alike, options)}: ${reason}`;
      return findingsOf(notSized.id, { message }, origin, options, identity);
    });
  });
}
