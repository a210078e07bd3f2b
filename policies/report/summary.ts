import { count } from '../util/words';
import { isFitted } from '../platforms/platform';
import type { LevelOptions } from '../rules/finding';
import { flavorUpgrade } from '../rules/flavor-upgrade';
import { caveatOn, type Sizing } from '../sizing/sizing';
import { platformNameOf, type Report } from './report';
import { formatTable } from './table';

const MOST_ROWS = 20;
const MOST_NOTES = 10;

/** Turns off the flavor-upgrade info for a run that prints only the summary, whose table already shows each upgrade. */
export function forSummary<Options extends LevelOptions>(options: Options): Options {
  const { id } = flavorUpgrade;
  return options.levels.get(id) === 'info' ? { ...options, levels: new Map(options.levels).set(id, 'off') } : options;
}

/** Returns the caveat that an info finding would carry, for hosts that do not show infos. */
export function caveatsOn(sizing: Sizing): string[] {
  const caveat = isFitted(sizing) && sizing.flavor !== null ? caveatOn(sizing) : undefined;
  return caveat === undefined ? [] : [`${sizing.workload.title}: ${caveat}`];
}

/**
 * Formats the table and notes that a Pulumi preview or a cdk8s synth prints. It stays short for a stack of any size.
 */
export function formatSummary(report: Report): string[] {
  const notes = [
    ...[...report.workloads.flatMap(({ findings }) => findings), ...report.findings].flatMap(
      ({ rule, message, exemption }) => (exemption ? `exempt from ${rule}: ${message}` : []),
    ),
    ...report.workloads.flatMap((workload) => workload.notes ?? []),
  ];
  return [
    ...(report.workloads.length > 0
      ? [`podfit: ${platformNameOf(report)} flavors`, ...formatTable(report, MOST_ROWS)]
      : []),
    ...notes.slice(0, MOST_NOTES),
    ...(notes.length > MOST_NOTES ? [`… and ${count(notes.length - MOST_NOTES, 'more note')}`] : []),
  ];
}
