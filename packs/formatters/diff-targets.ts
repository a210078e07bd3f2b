import { groupBy } from '../../policies/util/group-by';
import { count, listSome } from '../../policies/util/words';
import type { TargetChange, TargetsDiff } from '../../policies/diff/diff-targets';
import { describeFlavor } from '../../policies/platforms/describe';
import { describeCost } from '../../policies/report/table';
import type { WithTargets } from '../../policies/report/shared-findings';
import type { Finding } from '../../policies/rules/finding';
import type { Totals } from '../../policies/report/totals';
import type { ChangeGroup } from './diff-rows';

/** The table of targets in `podfit diff --render`. It has no sum, since targets may be alternatives to each other. */
export interface TargetDiffTable {
  /** The headings, and then the rows with the largest change first. It is empty if no bill changes. */
  readonly table: readonly (readonly string[])[];
  /** The targets that are affected, but whose bill stays the same. */
  readonly sameBill: readonly string[];
  readonly hasPrices: boolean;
}

type BillChange = readonly [cpu: number, memoryGiB: number];

function getBillChange({ totals: { before, after } }: TargetChange): BillChange {
  const less = (a: number, b: number): number => Number((a - b).toFixed(3));
  return [less(after.cpu, before.cpu), less(after.memoryGiB, before.memoryGiB)];
}

function withSign(amount: number, text = String(amount)): string {
  return amount > 0 ? `+${text}` : text;
}

function describeBillChange([cpu, memoryGiB]: BillChange): string {
  return `${withSign(cpu)} vCPU / ${withSign(memoryGiB)} GiB`;
}

/** The sides whose totals say nothing. What fails on both sides alike is missing from both, and cancels out. */
function listMissingSides({ incomplete = [], stillFails }: TargetChange): NonNullable<TargetChange['incomplete']> {
  return stillFails ? [] : incomplete;
}

function isAffected({ change }: TargetChange): boolean {
  return change !== 'unchanged';
}

function hasSameBill(target: TargetChange): boolean {
  const { before, after } = target.totals;
  return target.change === 'changed' && isComparable(target) && JSON.stringify(before) === JSON.stringify(after);
}

/** A workload that is now refused drops out of the totals. That must not look like a saving. */
function isComparable(target: TargetChange): boolean {
  const { before, after } = target.totals;
  return listMissingSides(target).length === 0 && !target.notSized && before.uncounted === after.uncounted;
}

/** A row would show two equal totals, which leave out the very thing that changes. */
function isOnlyUnsized(target: TargetChange): boolean {
  const { notSized = false, totals } = target;
  return (
    notSized && listMissingSides(target).length === 0 && JSON.stringify(totals.before) === JSON.stringify(totals.after)
  );
}

function formatTargetRow(target: TargetChange, hasPrices: boolean): string[] {
  const { name, oldName, change, totals, monthlyCostChange: cost } = target;
  const billed = (side: 'before' | 'after'): string => {
    if (change === (side === 'before' ? 'added' : 'removed')) return '-';
    return listMissingSides(target).includes(side) ? 'not rendered' : describeBill(totals[side]);
  };
  return [
    oldName === undefined ? name : `${name} (was ${oldName})`,
    billed('before'),
    billed('after'),
    isComparable(target) ? describeBillChange(getBillChange(target)) : 'not known',
    ...(hasPrices ? [cost && isComparable(target) ? withSign(cost.amount, describeCost(cost)) : '-'] : []),
  ];
}

function describeBill(totals: Totals): string {
  return describeFlavor(totals) + (totals.uncounted > 0 ? ` (${totals.uncounted} not counted)` : '');
}

function compareByBillChange(a: TargetChange, b: TargetChange): number {
  const weight = (target: TargetChange, at: 0 | 1): number => Math.abs(getBillChange(target)[at]);
  return (
    Number(isComparable(a)) - Number(isComparable(b)) || weight(b, 0) - weight(a, 0) || weight(b, 1) - weight(a, 1)
  );
}

export function buildTargetDiffTable({ targets }: TargetsDiff): TargetDiffTable {
  const affected = targets.filter(isAffected);
  const hasPrices = affected.some((target) => target.monthlyCostChange && isComparable(target) && !hasSameBill(target));
  const rows = affected
    .filter((target) => !hasSameBill(target) && !isOnlyUnsized(target))
    .sort(compareByBillChange)
    .map((target) => formatTargetRow(target, hasPrices));
  const headings = ['Target', 'Billed before', 'Billed after', 'Change', ...(hasPrices ? ['Monthly cost'] : [])];
  return {
    table: rows.length === 0 ? [] : [headings, ...rows],
    hasPrices,
    sameBill: affected.filter(hasSameBill).map(({ name }) => name),
  };
}

/** Merges rows that differ only in the target's name. */
export function mergeIdenticalRows(rows: TargetDiffTable['table']): string[][] {
  return [...groupBy(rows, (row) => row.slice(1).join()).values()].map((identical) => {
    const names = identical.map(([name = '']) => name);
    return [
      names.length > 1 ? `Each of ${names.length}: ${listSome(names, 2)}` : names.join(),
      ...identical[0].slice(1),
    ];
  });
}

/** Matches workload names and numbers, which are all that differs between the budget findings of two targets. */
const NAMES_AND_NUMBERS = /\b[A-Z]\w+ [\w.-]+\/[\w.*-]+|\d+(?:\.\d+)?/g;
const MAX_VARIANTS = 2;
const MAX_NAMES = 8;

/** If many targets have the same finding with different numbers, only the first is kept, with a note on the others. */
export function collapseSimilarFindings(
  findings: readonly (Finding & WithTargets)[],
): { finding: Finding; likewise?: string }[] {
  const groups = groupBy(findings, (finding) => {
    const { rule, level, file, line, path, message, targets } = finding;
    return targets ? JSON.stringify([rule, level, file, line, path, message.replace(NAMES_AND_NUMBERS, '')]) : finding;
  });
  return [...groups.values()].flatMap((group) => {
    const [first, ...others] = group;
    const all = group.flatMap(({ targets = [] }) => targets);
    // Two findings in one target are separate problems, so they are not collapsed.
    if (group.length <= MAX_VARIANTS || new Set(all).size < all.length) return group.map((finding) => ({ finding }));
    const names = others.flatMap(({ targets = [] }) => targets);
    const likewise = `Likewise, with other amounts, in ${names.length} more: ${listSome(names, MAX_NAMES)}`;
    return { finding: first, likewise };
  });
}

/** For example "The change reaches 40 of 42 targets. The bill of each changes by +2 vCPU / +4 GiB." */
export function describeAffectedTargets({ targets }: TargetsDiff): string {
  const seen = targets.filter((target) => !listMissingSides(target).includes('after'));
  const affected = seen.filter(isAffected);
  const [failed, repaired] = [
    targets.length - seen.length,
    seen.filter((target) => listMissingSides(target).length > 0 && target.change !== 'removed').length,
  ];
  const unsized = affected.filter(({ notSized }) => notSized).length;
  const all = count(seen.length, failed > 0 ? 'other target' : 'target');
  // A change to a Service or a ConfigMap is deployed too, so it would be wrong to say that it reaches no target.
  const reach =
    affected.length === 0
      ? `No workload changes in ${seen.length === 1 ? 'the' : 'any of the'} ${all}.`
      : `The change reaches ${affected.length} of ${all}.`;
  const billChanges = affected
    .filter((target) => isComparable(target) && getBillChange(target).some((amount) => amount !== 0))
    .map(getBillChange)
    .sort((a, b) => a[0] - b[0] || a[1] - b[1])
    .map(describeBillChange);
  const [least = '', most = ''] = [billChanges[0], billChanges.at(-1)];
  const whose =
    billChanges.length < affected.length
      ? `of ${billChanges.length > 1 ? 'each of ' : ''}${billChanges.length} `
      : billChanges.length > 1
        ? 'of each '
        : '';
  const bill = `The bill ${whose}changes by ${least === most ? least : `${least} at the least, and ${most} at the most`}.`;
  return [
    ...(failed > 0 ? [`${count(failed, 'target')} could not be rendered.`] : []),
    ...(failed > 0 && seen.length === 0 ? [] : [reach]),
    ...(least === '' ? [] : [bill]),
    ...(unsized > 0 ? [`In ${count(unsized, 'target')}, it changes something that is not sized.`] : []),
    ...(repaired > 0 ? [`${count(repaired, 'target')} did not render before.`] : []),
  ].join(' ');
}

/** Names the targets of a row in a few words. The table of targets lists them in full. */
export function describeGroupTargets({ changes }: ChangeGroup, { targets }: TargetsDiff): string {
  const names = new Set(changes.map(({ target = '' }) => target));
  if (names.size <= 2) return [...names].join(', ');
  const others = targets.flatMap(({ name }) => (names.has(name) ? [] : name));
  if (others.length === 0) return `all ${names.size}`;
  return others.length <= 2 && others.length < names.size - 1
    ? `${names.size}: all but ${others.join(', ')}`
    : `${names.size}: ${listSome([...names], names.size === 3 ? 3 : 2)}`;
}
