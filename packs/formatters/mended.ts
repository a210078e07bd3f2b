import { printable } from '../../policies/util/printable';
import { count } from '../../policies/util/words';
import { wrap } from '../../policies/util/wrap';
import type { MendedReport, MendedRow, Saved } from '../../policies/fix/rows';
import { describeFlavor } from '../../policies/platforms/describe';
import { describeCost } from '../../policies/report/table';
import { titleOf } from '../../policies/workloads/identity';
import type { Paint } from './colour';
import { placeOf } from './text';

const BY_TARGET =
  'That changes several targets. Once it is written, see the bill of each with: podfit diff --base HEAD --render';

/** Formats the summary of `fix --rule`: the suggestions that it applied, and what they save. */
export function formatMended({ workloads, saved }: MendedReport, paint: Paint): string[] {
  // One edit of a source file serves all its targets, so it is listed once.
  const keyOf = (row: MendedRow): unknown =>
    row.target === undefined ? row : JSON.stringify([row.file, row.line, row.mended, row.flavor]);
  const mended = [...new Map(workloads.filter((row) => row.mended).map((row) => [keyOf(row), row])).values()];
  const ways = mended.reduce((sum, row) => sum + (row.mended?.waysOut.length ?? 0), 0);
  if (ways === 0) return ['No finding of these rules has a suggestion that fix can apply.'];
  const total = `Applied ${count(ways, 'suggestion')} in ${count(mended.length, 'workload')}.`;
  return [
    ...mended.flatMap((row) => blockOf(row, paint)),
    ...wrap([total, ...(saved ? describeSaved(saved) : [BY_TARGET])].join(' '), paint.width),
    'podfit does not know what a program really uses. Review the new requests and limits.',
  ];
}

function blockOf(row: MendedRow, paint: Paint): string[] {
  const [before, after] = [row.mended?.flavorBefore, row.flavor].map((size) =>
    size ? describeFlavor(size) : 'no flavor',
  );
  const result = before === after ? '' : `, from ${before ?? ''} to ${after ?? ''}`;
  return [
    `${paint('bold', placeOf(row))}: ${paint('good', 'changed')} ${printable(titleOf(row))}${result}`,
    ...(row.mended?.waysOut ?? []).flatMap(({ rule, message }) =>
      wrap(`${rule}: ${message}`, paint.width, '  - ', '    '),
    ),
  ];
}

function describeSaved({ pods, cpu, memoryGiB, monthlyCost, newlySized }: Saved): string[] {
  const figures: readonly (readonly [number, string])[] = [
    [cpu, `${Math.abs(cpu)} vCPU`],
    [memoryGiB, `${Math.abs(memoryGiB)} GiB`],
  ];
  const clause = (verb: string, sign: number): string[] => {
    const amounts = figures.flatMap(([amount, text]) => (Math.sign(amount) === sign ? text : []));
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
