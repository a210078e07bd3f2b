import type { Problem } from '../util/problem';
import type { ResourceList } from '../kubernetes/pod';
import { RESOURCES } from '../kubernetes/quantity';
import type { Sizing } from '../sizing/sizing';
import type { Identity } from '../workloads/identity';
import type { Inventory } from '../workloads/inventory';
import { formatBaselineTitle, type Baseline, type BaselineEntry } from './baseline';
import type { Finding, Level, LevelOptions } from './finding';

export interface EnforcementOptions {
  readonly enforcement: 'mandatory' | 'advisory';
  readonly baseline?: Baseline;
}

export function getEnforcedLevel<Given extends Level | 'off'>(
  level: Given,
  { enforcement }: EnforcementOptions,
): Given | 'warning' {
  return level === 'error' && enforcement === 'advisory' ? 'warning' : level;
}

/**
 * Decides which findings count: the baseline lowers those that it covers to info, and `enforcement: advisory` lowers
 * errors to warnings. This is the last step of a run, so neither changes a size, an edit or a suggestion.
 */
export class Enforcer {
  private readonly entries = new WeakMap<Finding, BaselineEntry>();

  constructor(
    private readonly inventory: Inventory,
    private readonly options: EnforcementOptions,
  ) {}

  /** Returns the options to run the rules with. The baseline must learn what each finding is about. */
  watch<Options extends LevelOptions>(options: Options): Options {
    if (this.options.baseline === undefined) return options;
    const onFinding = (finding: Finding, { amounts }: Problem, subject?: Identity): void => {
      this.entries.set(finding, toEntry(finding, subject, amounts));
    };
    return { ...options, onFinding };
  }

  /** Notes the size of the pod that these findings are about. */
  trackWorkload(findings: readonly Finding[], sizing: Sizing): void {
    if (this.options.baseline === undefined) return;
    for (const finding of findings) this.entries.set(finding, toEntry(finding, sizing.workload, measurePod(sizing)));
  }

  /** Takes all lists of findings of the run at once, and returns them with their final levels. */
  enforce(lists: readonly (readonly Finding[])[]): readonly (readonly Finding[])[] {
    const { baseline, enforcement } = this.options;
    if (baseline === undefined && enforcement === 'mandatory') return lists;
    const counted = lists.flat().filter(({ level }) => level !== 'info');
    const entries = new Map(counted.map((finding) => [finding, this.entries.get(finding) ?? toEntry(finding)]));
    const checked = new Set(baseline?.isRecording ? this.inventory.listIdentities().map(formatBaselineTitle) : []);
    const verdicts = baseline?.compare({ entries: [...entries.values()], checked }, this.inventory.baselineSection);
    return lists.map((findings) =>
      findings.map((finding) => {
        const entry = entries.get(finding);
        const verdict = entry && verdicts?.get(entry);
        if (verdict === 'covered')
          return { ...finding, level: 'info', message: `${finding.message} The baseline covers it.`, baselined: true };
        const message = verdict ? `${finding.message} ${verdict.uncovered}` : finding.message;
        return { ...finding, level: getEnforcedLevel(finding.level, this.options), message };
      }),
    );
  }
}

function toEntry({ rule, path, file }: Finding, subject?: Identity, size: ResourceList = new Map()): BaselineEntry {
  return { rule, workload: subject ? formatBaselineTitle(subject) : (path ?? file ?? rule), size };
}

/**
 * A pod's size is its need, or its own pin if that asks for more than the platform would give. The flavor would not
 * do: a refused pod has none, and it can change when podfit starts to write pins.
 */
function measurePod({ need, requests, fit }: Sizing): ResourceList {
  const amounts = RESOURCES.map((resource) => {
    const needed = (need ?? requests)?.[resource] ?? 0n;
    const pinned = fit?.userPin?.flavor?.amounts[resource] ?? 0n;
    return [resource, pinned > (fit?.upgrade.flavor?.amounts[resource] ?? needed) ? pinned : needed] as const;
  });
  return new Map(amounts.filter(([, amount]) => amount > 0n));
}
