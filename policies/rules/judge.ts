import { withEdits, type Edit } from '../basics/edit';
import { isList, isObject, type JsonObject } from '../basics/json';
import { fullMessage, type Note } from '../basics/note';
import type { Path } from '../basics/path';
import { editsFor, planFor } from '../platforms/cci/plan';
import type { Finding } from '../report/report';
import { isBuiltIn } from './index';
import type { Rule } from './rule';
import type { Config } from '../settings/config';
import { describeStanding, findExemption } from './exemptions';
import { size, sizeWithMarkers, type Sizing } from '../sizing/sizing';
import { printable } from '../basics/printable';
import { alone, sizeOnce } from '../twins';
import { vetMends } from './ways-out/vet';
import { readWorkload, type Identity, type Workload } from '../workloads/read-workload';

/** Rules judge the pod as it will be deployed: as written where a host only checks, edited where it applies. */
export type Stage = 'as-written' | 'edited';

/** A finding whose path is still data, so that a host can find its line. */
export interface Verdict extends Pick<Finding, 'rule' | 'level' | 'message' | 'exemption'> {
  readonly path: Path | undefined;
}

export interface Assessment {
  readonly sizing: Sizing;
  /** From the workload as written to the workload with its flavor applied. */
  readonly edits: readonly Edit[];
  readonly verdicts: readonly Verdict[];
  /** What a host adds that is worth knowing but is no finding. */
  readonly notes?: readonly string[];
}

/** `object` is what the workload was read from, on which mends are tried. A caller that shows no message needs none. */
export function assess(workload: Workload, config: Config, stage: Stage, object?: JsonObject): Assessment {
  const asWritten = sizeOnce(workload, config);
  const plan = planFor(asWritten.sizing);
  const edits = plan === undefined ? [] : editsFor(workload, plan);
  const movesPin = stage === 'edited' && plan !== undefined && plan.pin !== workload.markers.pin;
  const { sizing, check } = movesPin
    ? alone(sizeWithMarkers(asWritten.sizing, { ...plan, pinned: plan.pin }))
    : asWritten;
  const verdicts: Verdict[] = [];
  const notesOf = (rule: Rule): readonly Note[] => {
    if (!isBuiltIn(rule)) return checkCustom(rule, sizing);
    if (workload.isHelmTest) return [];
    if (rule.byFiguresAlone) return check(rule);
    if (!rule.mendsFields || object === undefined) return rule.check(sizing);
    return vetMends(rule.check(sizing), sizing, (mend) =>
      size(readWorkload(withEdits(object, mend), workload, workload.shape, config.quote), config),
    );
  };
  for (const rule of config.rules) {
    if (config.levels.get(rule.id) === 'off') continue;
    for (const note of notesOf(rule)) verdicts.push(...judge(rule.id, note, config, workload));
  }
  return { sizing, edits, verdicts };
}

/** Gives a note its rule's level and any exemption. The result is empty when the rule is off. */
export function judge(rule: string, note: Note, config: Config, subject?: Identity): Verdict[] {
  const level = config.levels.get(rule);
  if (level === undefined || level === 'off') return [];
  const standing = subject && findExemption(rule, subject, config);
  const message = printable(standing ? `${fullMessage(note)} ${describeStanding(standing)}` : fullMessage(note));
  if (standing === undefined || standing.isExpired) return [{ rule, level, message, path: note.path }];
  const { reason, expires } = standing.exemption;
  return [{ rule, level: 'info', message, path: note.path, exemption: { reason, expires } }];
}

/** An organisation's rule that breaks has checked nothing, and so reports. */
function checkCustom(rule: Rule, sizing: Sizing): readonly Note[] {
  const broken = (cause: string): Note[] => [
    { message: `${sizing.workload.title} was not checked by ${rule.id}: ${cause}` },
  ];
  const isNote = (note: unknown): note is Note =>
    isObject(note) && typeof note.message === 'string' && (note.path === undefined || isList(note.path));
  try {
    const notes: unknown = rule.check(sizing);
    return isList(notes) && notes.every(isNote)
      ? notes
      : broken('check must return a list of { message, path? }, with path a list of keys.');
  } catch (error) {
    return broken(`it threw ${String(error)}`);
  }
}
