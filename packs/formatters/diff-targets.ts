import { groupBy } from '../../policies/util/group-by';
import { count, listSome } from '../../policies/util/words';
import type { TargetChange, TargetsDiff } from '../../policies/diff/diff-targets';
import { describeFlavor } from '../../policies/platforms/describe';
import { describeCost } from '../../policies/report/table';
import type { OfTargets } from '../../policies/report/shared';
import type { Finding } from '../../policies/rules/finding';
import type { Totals } from '../../policies/report/totals';
import type { SharedChange } from './diff-rows';

/** The table of targets in `podfit diff --render`. It has no sum, since targets may be alternatives to each other. */
export interface TargetsView {
  /** The headings, and then the rows with the largest change first. It is empty if no bill changes. */
  readonly table: readonly (readonly string[])[];
  /** The targets that are affected, but whose bill stays the same. */
  readonly sameBill: readonly string[];
  readonly hasPrices: boolean;
}

type Growth = readonly [cpu: number, memoryGiB: number];

function growthOf({ totals: { before, after } }: TargetChange): Growth {
  const less = (a: number, b: number): number => Number((a - b).toFixed(3));
  return [less(after.cpu, before.cpu), less(after.memoryGiB, before.memoryGiB)];
}

function signed(amount: number, text = String(amount)): string {
  return amount > 0 ? `+${text}` : text;
}

function describeGrowth([cpu, memoryGiB]: Growth): string {
  return `${signed(cpu)} vCPU / ${signed(memoryGiB)} GiB`;
}

function isReached({ change, incomplete }: TargetChange): boolean {
  return change !== 'unchanged' || incomplete !== undefined;
}

function hasSameBill({ change, incomplete, totals: { before, after } }: TargetChange): boolean {
  return change === 'changed' && incomplete === undefined && JSON.stringify(before) === JSON.stringify(after);
}

/** A workload that is now refused drops out of the totals. That must not look like a saving. */
function isComparable({ incomplete, totals: { before, after } }: TargetChange): boolean {
  return incomplete === undefined && before.uncounted === after.uncounted;
}

function rowOf(target: TargetChange, hasPrices: boolean): string[] {
  const { name, oldName, change, incomplete = [], totals, monthlyCostChange: cost } = target;
  const billed = (side: 'before' | 'after'): string => {
    if (change === (side === 'before' ? 'added' : 'removed')) return '-';
    return incomplete.includes(side) ? 'not rendered' : describeBill(totals[side]);
  };
  return [
    oldName === undefined ? name : `${name} (was ${oldName})`,
    billed('before'),
    billed('after'),
    isComparable(target) ? describeGrowth(growthOf(target)) : 'not known',
    ...(hasPrices ? [cost && isComparable(target) ? signed(cost.amount, describeCost(cost)) : '-'] : []),
  ];
}

function describeBill(totals: Totals): string {
  return describeFlavor(totals) + (totals.uncounted > 0 ? ` (${totals.uncounted} not counted)` : '');
}

function byGrowth(a: TargetChange, b: TargetChange): number {
  const weight = (target: TargetChange, at: 0 | 1): number => Math.abs(growthOf(target)[at]);
  return (
    Number(isComparable(a)) - Number(isComparable(b)) || weight(b, 0) - weight(a, 0) || weight(b, 1) - weight(a, 1)
  );
}

export function viewOf({ targets }: TargetsDiff): TargetsView {
  const reached = targets.filter(isReached);
  const hasPrices = reached.some((target) => target.monthlyCostChange && isComparable(target) && !hasSameBill(target));
  const rows = reached
    .filter((target) => !hasSameBill(target))
    .sort(byGrowth)
    .map((target) => rowOf(target, hasPrices));
  const headings = ['Target', 'Billed before', 'Billed after', 'Change', ...(hasPrices ? ['Monthly cost'] : [])];
  return {
    table: rows.length === 0 ? [] : [headings, ...rows],
    hasPrices,
    sameBill: reached.filter(hasSameBill).map(({ name }) => name),
  };
}

/** Merges rows that differ only in the target's name. */
export function withAlikeJoined(rows: TargetsView['table']): string[][] {
  return [...groupBy(rows, (row) => row.slice(1).join()).values()].map((alike) => {
    const names = alike.map(([name = '']) => name);
    return [names.length > 1 ? `Each of ${names.length}: ${listSome(names, 2)}` : names.join(), ...alike[0].slice(1)];
  });
}

/** Matches workload names and numbers, which are all that differs between the budget findings of two targets. */
const PARTICULARS = /\b[A-Z]\w+ [\w.-]+\/[\w.*-]+|\d+(?:\.\d+)?/g;
const MOST_VARIANTS = 2;
const MOST_NAMES = 8;

/** If many targets have the same finding with different numbers, only the first is kept, with a note on the others. */
export function condensed(findings: readonly (Finding & OfTargets)[]): { finding: Finding; likewise?: string }[] {
  const groups = groupBy(findings, (finding) => {
    const { rule, level, file, line, path, message, targets } = finding;
    return targets ? JSON.stringify([rule, level, file, line, path, message.replace(PARTICULARS, '')]) : finding;
  });
  return [...groups.values()].flatMap((group) => {
    const [first, ...others] = group;
    const all = group.flatMap(({ targets = [] }) => targets);
    // Two findings in one target are separate problems, so they are not collapsed.
    if (group.length <= MOST_VARIANTS || new Set(all).size < all.length) return group.map((finding) => ({ finding }));
    const names = others.flatMap(({ targets = [] }) => targets);
    const likewise = `Likewise, with other amounts, in ${names.length} more: ${listSome(names, MOST_NAMES)}`;
    return { finding: first, likewise };
  });
}

/** For example "The change reaches 40 of 42 targets. The bill of each changes by +2 vCPU / +4 GiB." */
export function describeReach({ targets }: TargetsDiff): string {
  const seen = targets.filter(({ incomplete }) => !incomplete?.includes('after'));
  const reached = seen.filter(({ change }) => change !== 'unchanged');
  const [failed, mended] = [targets.length - seen.length, seen.filter(({ incomplete }) => incomplete).length];
  const growths = reached
    .filter((target) => isComparable(target) && growthOf(target).some((amount) => amount !== 0))
    .map(growthOf)
    .sort((a, b) => a[0] - b[0] || a[1] - b[1])
    .map(describeGrowth);
  const [least = '', most = ''] = [growths[0], growths.at(-1)];
  const whose =
    growths.length < reached.length
      ? `of ${growths.length > 1 ? 'each of ' : ''}${growths.length} `
      : growths.length > 1
        ? 'of each '
        : '';
  const bill = `The bill ${whose}changes by ${least === most ? least : `${least} at the least, and ${most} at the most`}.`;
  return [
    ...(failed > 0 ? [`${count(failed, 'target')} could not be rendered.`] : []),
    ...(failed > 0 && seen.length === 0
      ? []
      : [`The change reaches ${reached.length} of ${count(seen.length, failed > 0 ? 'other target' : 'target')}.`]),
    ...(least === '' ? [] : [bill]),
    ...(mended > 0 ? [`${count(mended, 'target')} did not render before.`] : []),
  ].join(' ');
}

/** Names the targets of a row in a few words. The table of targets lists them in full. */
export function describeShare({ changes }: SharedChange, { targets }: TargetsDiff): string {
  const names = new Set(changes.map(({ target = '' }) => target));
  if (names.size <= 2) return [...names].join(', ');
  const others = targets.flatMap(({ name }) => (names.has(name) ? [] : name));
  if (others.length === 0) return `all ${names.size}`;
  return others.length <= 2 && others.length < names.size - 1
    ? `${names.size}: all but ${others.join(', ')}`
    : `${names.size}: ${listSome([...names], names.size === 3 ? 3 : 2)}`;
}
