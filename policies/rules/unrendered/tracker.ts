import { listSome } from '../../util/words';
import type { BudgetReduction } from '../../sizing/fleet';
import type { AdmissionContext } from '../../workloads/cluster/admission-context';
import { fileIdentity } from '../../workloads/unsized-input';
import type { Identity } from '../../workloads/identity';
import type { PlacedWorkload } from '../../workloads/inventory';
import type { UncountedObject } from '../../workloads/objects';
import {
  changesAutoscaler,
  type HiddenObjects,
  type OverlayChain,
  type OverlayChange,
  type UnrenderedSource,
} from '../../workloads/unrendered';
import type { Workload } from '../../workloads/workload';
import { BUDGET_RULE } from '../budget';
import { findExemption, isExempt } from '../exemptions';
import { toFindings, type Finding } from '../finding';
import { describeUnrendered, notSized } from '../not-sized';
import { mayHoldPods, mayMatter, selectChanges } from './patch-target';
import { changesSize, assessOverlayImpact, alwaysMatters } from './overlay-impact';
import { tryChanges, type TrialOptions } from './trial';

// This folder decides what podfit may say of input that it does not render.
//
// Without `--render`, podfit reads a manifest as it is written, but Kustomize or Helm may change it before it is
// deployed. An error that an overlay clears would be a false rejection, and a pod that an overlay enlarges would be a
// silent pass. So the host describes each unrendered source by the changes that it may make and the objects that it
// hides, and gives each workload the chains of overlays that it passes through.
//
// For each chain, patch-target.ts finds the changes that may select the workload, and overlay-impact.ts works out what
// they may do, with trial.ts for those whose values are known. The tracker below withdraws an error that every chain
// may clear, and reports one `not-sized` finding for each source that may alter a result. A source that cannot alter
// one, such as an overlay that only sets an image, gets no finding.
//
// Example: base/web.yaml requests 100 CPUs, which no flavor covers, and prod/kustomization.yaml patches its resources.
// podfit withdraws `no-flavor-fits`, and reports prod/kustomization.yaml as `not-sized`. If dev/ also deploys that
// base, with no patch, the error is real there, and stays.

const FIELD_WORDS: Readonly<Record<OverlayChange['field'], string>> = {
  namespace: 'the namespace',
  name: 'the name',
  annotations: 'annotations',
  labels: 'labels',
  replicas: 'the number of replicas',
  size: 'the pod',
  containers: 'the pod',
  other: 'other fields',
};

/** Everything that the finding on one unrendered source will report. */
interface SourceSummary extends Pick<UnrenderedSource, 'file' | 'line' | 'advice' | 'pipeFrom'> {
  readonly hidden: HiddenObjects[];
  readonly changes: Set<OverlayChange>;
  /** Changes that would matter, but whose target may match no workload. */
  readonly unmatchedChanges: Set<OverlayChange>;
  readonly titles: Set<string>;
  readonly withdrawnRules: Set<string>;
}

/** A workload's findings, without the errors that rendering may clear. */
export interface FindingsAfterOverlays {
  readonly findings: readonly Finding[];
  /** Whether the workload had errors, and all of them were withdrawn. */
  readonly hasOnlyWithdrawnErrors: boolean;
  readonly reductions: readonly BudgetReduction[];
}

/** Collects what each unrendered source may change, and reports each source once. */
export class UnrenderedTracker {
  private readonly summaries = new Map<string, SourceSummary>();
  /** The files of the sources that apply to at least one workload of the run. */
  private readonly appliedSources = new Set<string>();

  /** `sources` are the unrendered inputs that the user asked to have checked. */
  constructor(
    sources: readonly UnrenderedSource[],
    private readonly options: TrialOptions,
  ) {
    // A kustomization is listed again for each of its patch files.
    for (const source of new Set(sources)) this.record(source);
  }

  /** A chart may be added in several parts that have the same `file`. */
  private record(source: UnrenderedSource): void {
    const { options } = this;
    const { hidden, changes, unmatchedChanges } = this.getSummary(source);
    hidden.push(...source.hidden.filter(({ kinds }) => kinds?.some((kind) => mayMatter(kind, options)) ?? true));
    for (const change of source.changes) {
      if (!alwaysMatters(change, options)) continue;
      if (changesAutoscaler(change)) changes.add(change);
      else if (mayHoldPods(change.target?.kind, options)) unmatchedChanges.add(change);
    }
  }

  /**
   * Withdraws the errors that every overlay chain may clear. If even one chain leaves an error, it is deployed there,
   * so it stays.
   */
  withdrawClearableErrors(
    given: readonly Finding[],
    { workload, place }: PlacedWorkload,
    admissionContext: AdmissionContext,
  ): FindingsAfterOverlays {
    return place.overlayChains?.some((chain) => chain.some(({ changes }) => changes.length > 0))
      ? this.tryChains(given, workload, place.overlayChains, admissionContext)
      : { findings: given, hasOnlyWithdrawnErrors: false, reductions: [] };
  }

  private tryChains(
    given: readonly Finding[],
    workload: Workload,
    chains: readonly OverlayChain[],
    admissionContext: AdmissionContext,
  ): FindingsAfterOverlays {
    const options = { ...this.options, admissionContext };
    const asWritten = tryChanges(workload, [], options);
    const impacts = chains
      .map((chain) => selectChanges(workload, chain))
      .map((selected) => ({ selected, ...assessOverlayImpact(workload, asWritten, selected, options) }));
    const clearedRules = asWritten.errors.filter((rule) =>
      impacts.every((impact) => impact.clearedRules.includes(rule)),
    );
    for (const { selected, causes } of impacts) {
      for (const { source, changes: selectedChanges } of selected) {
        // It is not yet known which autoscaler scales this workload, so a change to any of them counts.
        if (this.options.budget && !this.appliedSources.has(source.file))
          this.record({ ...source, hidden: [], changes: source.changes.filter(changesAutoscaler) });
        this.appliedSources.add(source.file);
        const own = causes.filter((cause) => selectedChanges.includes(cause));
        if (own.length === 0) continue;
        const { changes, titles, withdrawnRules } = this.getSummary(source);
        for (const change of own) changes.add(change);
        titles.add(workload.title);
        for (const rule of clearedRules) withdrawnRules.add(rule);
      }
    }
    const reductions = impacts.every((impact) => impact.reductions.length > 0)
      ? findSharedReductions(impacts.map((each) => each.reductions))
      : [];
    const findings = given.filter(({ rule }) => !clearedRules.includes(rule));
    const hasOnlyWithdrawnErrors = clearedRules.length > 0 && findings.every(({ level }) => level !== 'error');
    return { findings, hasOnlyWithdrawnErrors, reductions };
  }

  /**
   * Returns the findings, and the sources that a budget must list as not counted because the report lacks their pods.
   */
  close(): { findings: Finding[]; opaque: UncountedObject[] } {
    for (const { file, hidden, changes, unmatchedChanges } of this.summaries.values()) {
      // If all of a source's workloads were read, a change that matched none of them cannot alter a result.
      if (hidden.length > 0 || !this.appliedSources.has(file))
        for (const change of unmatchedChanges) changes.add(change);
    }
    const open = [...this.summaries.values()].filter(({ hidden, changes }) => hidden.length + changes.size > 0);
    const opaque: UncountedObject[] = [];
    const findings = open.flatMap((summary) => {
      const { options } = this;
      const { file, line = 1 } = summary;
      const unseen = hidesPods(summary) ? [this.pickSubject(BUDGET_RULE, file, summary)] : [];
      const message = `${file} is ${describeUnrendered(unseen, options)}: ${describeReasons(summary, options)} ${summary.advice}`;
      const subject = this.pickSubject(notSized.id, file, summary);
      const isUnrendered = !isExempt(notSized.id, subject, options);
      opaque.push(...unseen.map((identity) => ({ ...identity, isUnrendered })));
      return toFindings(notSized.id, { message, pipeFrom: summary.pipeFrom }, { file, line }, options, subject);
    });
    return { findings, opaque };
  }

  private getSummary({ file, line, advice, pipeFrom }: UnrenderedSource): SourceSummary {
    const cause = `${file}:${line ?? ''}`;
    const summary = this.summaries.get(cause) ?? {
      file,
      line,
      advice,
      pipeFrom,
      hidden: [],
      changes: new Set(),
      unmatchedChanges: new Set(),
      titles: new Set(),
      withdrawnRules: new Set(),
    };
    this.summaries.set(cause, summary);
    return summary;
  }

  /**
   * Picks the file to match exemptions against. An exemption may name the source itself, or all of the templates and
   * patches that its finding covers.
   */
  private pickSubject(rule: string, file: string, { hidden, changes }: SourceSummary): Identity {
    const isExempted = (name: string): boolean => isExempt(rule, fileIdentity(name), this.options);
    const parts = [...hidden, ...changes].flatMap((part) => part.file ?? []);
    const deciding = parts.find((part) => !isExempted(part)) ?? parts[0] ?? file;
    const isNamed = !isExempted(file) && findExemption(rule, fileIdentity(deciding), this.options) !== undefined;
    return fileIdentity(isNamed ? deciding : file);
  }
}

function hidesPods({ hidden, changes, titles }: SourceSummary): boolean {
  return hidden.length > 0 || (titles.size === 0 && ![...changes].every(changesAutoscaler));
}

/**
 * The reductions that every chain has. A lower bill counts in every budget, so `bill` agrees with any other reduction.
 */
function findSharedReductions(lists: readonly (readonly BudgetReduction[])[]): BudgetReduction[] {
  return [...new Set(lists.flat())].filter((reduction) =>
    lists.every((list) => list.includes(reduction) || list.includes('bill')),
  );
}

function describeReasons(
  { hidden, changes, titles, withdrawnRules }: SourceSummary,
  { platform }: TrialOptions,
): string {
  const resizingFiles = new Set(
    [...changes].flatMap((change) => (changesSize(change, platform) ? (change.file ?? []) : [])),
  );
  // The labels and annotations that a resizing patch sets are described as part of its change to the pod.
  const describeField = (change: OverlayChange): string =>
    changesSize(change, platform) || ('pairs' in change && resizingFiles.has(change.file ?? ''))
      ? FIELD_WORDS.size
      : FIELD_WORDS[change.field];
  const fields = [...new Set([...changes].map(describeField))].join(' and ');
  const whose = titles.size === 0 ? 'a workload' : listSome([...titles], 3);
  const reasons = [
    ...new Set(hidden.map(({ reason }) => reason)),
    ...(changes.size === 0 ? [] : [`it may change ${fields} of ${whose}, and so the result`]),
  ];
  const withdrawal =
    withdrawnRules.size === 0
      ? ''
      : ` It may clear these errors of the manifests as written: ${[...withdrawnRules].join(', ')}.`;
  return `${reasons.join('; ')}.${withdrawal}`;
}
