import { PIN } from '../../policies/flavors/keys';
import { formatPin } from '../../policies/flavors/pin';
import { allFindings, type Finding } from '../../policies/report/report';
import { formatTable } from '../../policies/report/table';
import { pinCaveat } from '../../policies/rules/flavor-upgrade';
import type { Config } from '../../policies/settings/config';
import { isFitted, type Sizing } from '../../policies/sizing';
import { printable } from '../../policies/text/printable';
import { count } from '../../policies/text/words';
import { plainText } from './plain-text';
import type { StackResult } from './stack-run';

const MOST_ROWS = 20;
const MOST_NOTES = 10;

/** The lines that a preview shows: the table, then what is worth knowing but is no violation. */
export function previewTable({ report, inspections }: StackResult, levels: Config['levels']): string[] {
  const isShown = ({ rule }: Finding): boolean => levels.get(rule) !== 'off';
  const workloads = report.workloads.map((workload) => ({ ...workload, findings: workload.findings.filter(isShown) }));
  const sizings = inspections.flatMap(({ assessments }) => assessments.map(({ sizing }) => sizing));
  const notes = [
    ...sizings.flatMap(notesOnPin),
    ...allFindings(report)
      .filter((finding) => finding.exemption !== undefined && isShown(finding))
      .map(({ rule, message }) => `exempt from ${rule}: ${message}`),
  ];
  return [
    ...(workloads.length > 0 ? ['podfit: CCI flavors', ...formatTable({ ...report, workloads }, MOST_ROWS)] : []),
    ...notes.slice(0, MOST_NOTES).map(printable),
    ...(notes.length > MOST_NOTES ? [`… and ${count(notes.length - MOST_NOTES, 'more note')}`] : []),
  ].map(plainText);
}

function notesOnPin(sizing: Sizing): string[] {
  if (!isFitted(sizing) || sizing.flavor === null || sizing.fit.userPin) return [];
  const { workload, fit, flavor } = sizing;
  if (workload.shape.copies === 'one' && fit.takesPin && fit.pin) {
    return [
      `warning: ${workload.title} depends on the pin that podfit adds, and Pulumi creates a replaced Pod without it. ` +
        `Give the Pod its own: ${PIN}: "${formatPin(flavor)}".`,
    ];
  }
  const caveat = pinCaveat(sizing, flavor);
  return caveat === undefined ? [] : [`${workload.title}: ${caveat}`];
}
