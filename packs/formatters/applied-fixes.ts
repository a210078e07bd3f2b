import { printable } from '../../policies/util/printable';
import { count } from '../../policies/util/words';
import { wrap } from '../../policies/util/wrap';
import type { FixReport, FixedWorkloadReport, SavedTotals } from '../../policies/fix/fix-report';
import { describeFlavor } from '../../policies/platforms/describe';
import { describeCost } from '../../policies/report/table';
import { formatTitle } from '../../policies/workloads/identity';
import type { TextStyle } from './text-style';
import { formatLocation } from './text';

const SEVERAL_TARGETS_HINT = 'That changes several targets. Once it is written, this shows the bill of each:';

/**
 * Formats the summary of `fix --rule`: the suggestions that it applied, and what they save. Savings are not
 * added up across targets, so `billCommand` is offered for those.
 */
export function formatAppliedFixes(
  { workloads, saved }: FixReport,
  style: TextStyle,
  billCommand: string,
  isDryRun: boolean,
): string[] {
  // One edit of a source file serves all its targets, so it is listed once.
  const getKey = (row: FixedWorkloadReport): unknown =>
    row.target === undefined
      ? row
      : JSON.stringify([row.file, row.line, row.mended, row.flavor, row.mended?.helmValues && row.name]);
  const fixedRows = [...new Map(workloads.filter((row) => row.mended).map((row) => [getKey(row), row])).values()];
  const appliedCount = fixedRows.reduce((sum, row) => sum + (row.mended?.waysOut.length ?? 0), 0);
  if (appliedCount === 0) return ['No finding of these rules has a suggestion that fix can apply.'];
  const total = `${isDryRun ? 'Would apply' : 'Applied'} ${count(appliedCount, 'suggestion')} in ${count(fixedRows.length, 'workload')}.`;
  return [
    ...fixedRows.flatMap((row) => formatFixedWorkload(row, style, isDryRun ? 'would change' : 'changed')),
    ...wrap([total, ...(saved ? describeFixSavings(saved) : [SEVERAL_TARGETS_HINT])].join(' '), style.width),
    ...(saved ? [] : [`  ${billCommand}`]),
    'podfit does not know what a program really uses. Review the new requests and limits.',
  ];
}

function formatFixedWorkload(row: FixedWorkloadReport, style: TextStyle, verb: string): string[] {
  const [before, after] = [row.mended?.flavorBefore, row.flavor].map((size) =>
    size ? describeFlavor(size) : 'no flavor',
  );
  const result = before === after ? '' : `, from ${before ?? ''} to ${after ?? ''}`;
  const { helmValues = [] } = row.mended ?? {};
  const [first] = helmValues;
  return [
    `${style('bold', formatLocation(first ?? row))}: ${style('good', verb)} ${printable(formatTitle(row))}${result}`,
    ...(row.mended?.waysOut ?? []).flatMap(({ rule, message }) =>
      wrap(`${rule}: ${message}`, style.width, '  - ', '    '),
    ),
    ...helmValues.map(({ file, key, value }) =>
      printable(`    ${key}: ${value ?? 'removed'}${file === first?.file ? '' : ` in ${file}`}`),
    ),
  ];
}

function describeFixSavings({ pods, cpu, memoryGiB, monthlyCost, newlySized }: SavedTotals): string[] {
  const changes: readonly (readonly [number, string])[] = [
    [cpu, `${Math.abs(cpu)} vCPU`],
    [memoryGiB, `${Math.abs(memoryGiB)} GiB`],
  ];
  const clause = (verb: string, sign: number): string[] => {
    const amounts = changes.flatMap(([amount, text]) => (Math.sign(amount) === sign ? text : []));
    return amounts.length === 0 ? [] : [`${verb} ${amounts.join(' and ')}`];
  };
  const change = [...clause('saves', 1), ...clause('adds', -1)].join(', and ');
  const { amount = 0 } = monthlyCost ?? {};
  const money =
    amount === 0
      ? ''
      : `: ${describeCost({ ...monthlyCost, amount: Math.abs(amount) })} a month ${amount > 0 ? 'less' : 'more'}`;
  return [
    ...(change === '' ? [] : [`That ${change} across ${count(pods, 'pod')}${money}.`]),
    ...(change === '' && newlySized === 0 ? ['The bill stays the same.'] : []),
    ...(newlySized === 0
      ? []
      : [`${count(newlySized, 'workload')} that had no flavor now ${newlySized === 1 ? 'has' : 'have'} one.`]),
  ];
}
