import { groupBy } from '../../util/group-by';
import { listSome } from '../../util/words';
import { formatTitle } from '../../workloads/identity';
import { FILE_KIND, type UnsizedInput } from '../../workloads/unsized-input';
import { findExemption } from '../exemptions';
import { toFindings, type Finding } from '../finding';
import { describeUnrendered, notSized } from '../not-sized';
import type { RuleOptions } from '../rule';

const MAX_NAMES = 3;

/**
 * Reports the inputs that could not be sized, with one finding for each reason, located at its first subject. Subjects
 * that share an exemption get a separate finding, so that the exemption does not hide the others.
 */
export function reportGaps(gaps: readonly UnsizedInput[], options: RuleOptions): Finding[] {
  return gaps.flatMap(({ reason, pipeFrom, subjects }) => {
    const groups = groupBy(subjects, ({ identity }) => findExemption(notSized.id, identity, options)?.exemption);
    return [...groups.values()].flatMap((group) => {
      const [{ identity, origin }] = group;
      const alike = group.map((each) => each.identity);
      const titles = [...new Set(alike.map((each) => (each.kind === FILE_KIND ? each.name : formatTitle(each))))];
      const message = `${listSome(titles, MAX_NAMES)} ${titles.length === 1 ? 'is' : 'are'} ${describeUnrendered(alike, options)}: ${reason}`;
      return toFindings(notSized.id, { message, pipeFrom }, origin, options, identity);
    });
  });
}
