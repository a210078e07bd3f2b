import type { Inspection } from '../inspect';
import { flavorUpgrade, pinCaveat } from '../rules/flavor-upgrade';
import type { Config } from '../settings/config';
import { isFitted, type Sizing } from '../sizing/sizing';
import { printable } from '../basics/printable';
import { count } from '../basics/words';
import type { Report } from './report';
import { formatTable } from './table';

const MOST_ROWS = 20;
const MOST_NOTES = 10;

/** A summary shows an upgrade in its table, so a run that prints no more can do without that info for each workload. */
export function forSummary(config: Config): Config {
  const { id } = flavorUpgrade;
  return config.levels.get(id) === 'info' ? { ...config, levels: new Map(config.levels).set(id, 'off') } : config;
}

/** Adds a host's own notes, and the caveats that the info findings carry, which a summary leaves out. */
export function withNotes(inspection: Inspection, notesOn: (sizing: Sizing) => string[]): Inspection {
  const assessments = inspection.assessments.map((assessment) => {
    const notes = [...notesOn(assessment.sizing), ...caveatsOn(assessment.sizing)].map(printable);
    return notes.length === 0 ? assessment : { ...assessment, notes };
  });
  return { ...inspection, assessments };
}

function caveatsOn(sizing: Sizing): string[] {
  if (!isFitted(sizing) || sizing.fit.intended === null || sizing.flavor === null || sizing.fit.userPin) return [];
  const caveat = pinCaveat(sizing, sizing.fit.intended);
  return caveat === undefined ? [] : [`${sizing.workload.title}: ${caveat}`];
}

/** What a preview or a synth prints beside its errors and warnings. Short for a stack of any size. */
export function formatSummary(report: Report): string[] {
  const notes = [
    ...[...report.workloads.flatMap(({ findings }) => findings), ...report.findings].flatMap(
      ({ rule, message, exemption }) => (exemption ? `exempt from ${rule}: ${message}` : []),
    ),
    ...report.workloads.flatMap((workload) => workload.notes ?? []),
  ];
  return [
    ...(report.workloads.length > 0 ? ['podfit: CCI flavors', ...formatTable(report, MOST_ROWS)] : []),
    ...notes.slice(0, MOST_NOTES),
    ...(notes.length > MOST_NOTES ? [`… and ${count(notes.length - MOST_NOTES, 'more note')}`] : []),
  ];
}
