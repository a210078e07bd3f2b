import { listSome } from '../../util/words';
import type { Relief } from '../../sizing/fleet';
import type { Surroundings } from '../../workloads/cluster/surroundings';
import { fileIdentity } from '../../workloads/gap';
import type { Identity } from '../../workloads/identity';
import type { PlacedWorkload } from '../../workloads/inventory';
import type { Unseen } from '../../workloads/objects';
import type { Change, Hidden, Passage, Unrendered } from '../../workloads/unrendered';
import type { Workload } from '../../workloads/workload';
import { BUDGET_RULE } from '../budget';
import { findExemption, isExempt } from '../exemptions';
import { findingsOf, type Finding } from '../finding';
import { describeUnrendered, notSized } from '../not-sized';
import { mayHoldPods, mayMatter } from './aim';
import { changesSize, doubtOn, mattersUntried, rescales } from './doubt';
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

const FIELD_WORDS: Readonly<Record<Change['field'], string>> = {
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
interface Account extends Pick<Unrendered, 'file' | 'line' | 'advice'> {
  readonly hidden: Hidden[];
  readonly changes: Set<Change>;
  /** Changes that would matter, but whose target may match no workload. */
  readonly unmatchedChanges: Set<Change>;
  readonly titles: Set<string>;
  readonly withdrawnRules: Set<string>;
}

/** A workload's findings, without the errors that rendering may clear. */
export interface Qualified {
  readonly findings: readonly Finding[];
  /** Whether the workload had errors, and all of them were withdrawnRules. */
  readonly isOpen: boolean;
  readonly reductions: readonly Relief[];
}

/** Collects what each unrendered source may change, and reports each source once. */
export class UnrenderedLedger {
  private readonly accounts = new Map<string, Account>();
  /** The files of the sources that apply to at least one workload of the run. */
  private readonly passed = new Set<string>();

  /** `sources` are the unrendered inputs that the user asked to have checked. */
  constructor(
    sources: readonly Unrendered[],
    private readonly options: TrialOptions,
  ) {
    for (const source of sources) this.record(source);
  }

  /** A chart may be added in several parts that have the same `file`. */
  private record(source: Unrendered): void {
    const { options } = this;
    const { hidden, changes, unmatchedChanges } = this.accountOf(source);
    hidden.push(...source.hidden.filter(({ kinds }) => kinds?.some((kind) => mayMatter(kind, options)) ?? true));
    for (const change of source.changes) {
      if (!mattersUntried(change, options)) continue;
      if (rescales(change)) changes.add(change);
      else if (mayHoldPods(change.aim?.kind, options)) unmatchedChanges.add(change);
    }
  }

  /**
   * Withdraws the errors that every overlay chain may clear. If even one chain leaves an error, it is deployed there,
   * so it stays.
   */
  qualify(given: readonly Finding[], { workload, place }: PlacedWorkload, surroundings: Surroundings): Qualified {
    return place.passages?.some((passage) => passage.some(({ changes }) => changes.length > 0))
      ? this.tryPassages(given, workload, place.passages, surroundings)
      : { findings: given, isOpen: false, reductions: [] };
  }

  private tryPassages(
    given: readonly Finding[],
    workload: Workload,
    passages: readonly Passage[],
    surroundings: Surroundings,
  ): Qualified {
    const options = { ...this.options, surroundings };
    const asWritten = tryChanges(workload, [], options);
    const doubts = passages.map((passage) => ({ passage, ...doubtOn(workload, asWritten, passage, options) }));
    const clearedRules = asWritten.errors.filter((rule) => doubts.every((doubt) => doubt.clearedRules.includes(rule)));
    for (const { passage, causes } of doubts) {
      for (const source of passage) {
        this.passed.add(source.file);
        // It is not yet known which autoscaler scales this workload, so a change to any of them counts.
        if (this.options.budget) this.record({ ...source, hidden: [], changes: source.changes.filter(rescales) });
        const own = causes.filter((cause) => source.changes.includes(cause));
        if (own.length === 0) continue;
        const { changes, titles, withdrawnRules } = this.accountOf(source);
        for (const change of own) changes.add(change);
        titles.add(workload.title);
        for (const rule of clearedRules) withdrawnRules.add(rule);
      }
    }
    const reductions = doubts.every((doubt) => doubt.reductions.length > 0)
      ? shared(doubts.map((each) => each.reductions))
      : [];
    const findings = given.filter(({ rule }) => !clearedRules.includes(rule));
    const isOpen = clearedRules.length > 0 && findings.every(({ level }) => level !== 'error');
    return { findings, isOpen, reductions };
  }

  /**
   * Returns the findings, and the sources that a budget must list as not counted because the report lacks their pods.
   */
  close(): { findings: Finding[]; opaque: Unseen[] } {
    for (const { file, hidden, changes, unmatchedChanges } of this.accounts.values()) {
      // If all of a source's workloads were read, a change that matched none of them cannot alter a result.
      if (hidden.length > 0 || !this.passed.has(file)) for (const change of unmatchedChanges) changes.add(change);
    }
    const open = [...this.accounts.values()].filter(({ hidden, changes }) => hidden.length + changes.size > 0);
    const opaque: Unseen[] = [];
    const findings = open.flatMap((account) => {
      const { options } = this;
      const { file, line = 1 } = account;
      const unseen = hidesPods(account) ? [this.subjectOf(BUDGET_RULE, file, account)] : [];
      const message = `${file} is ${describeUnrendered(unseen, options)}: ${reasonOf(account, options)} ${account.advice}`;
      const subject = this.subjectOf(notSized.id, file, account);
      const isUnrendered = !isExempt(notSized.id, subject, options);
      opaque.push(...unseen.map((identity) => ({ ...identity, isUnrendered })));
      return findingsOf(notSized.id, { message }, { file, line }, options, subject);
    });
    return { findings, opaque };
  }

  private accountOf({ file, line, advice }: Unrendered): Account {
    const cause = `${file}:${line ?? ''}`;
    const account = this.accounts.get(cause) ?? {
      file,
      line,
      advice,
      hidden: [],
      changes: new Set(),
      unmatchedChanges: new Set(),
      titles: new Set(),
      withdrawnRules: new Set(),
    };
    this.accounts.set(cause, account);
    return account;
  }

  /**
   * Picks the file to match exemptions against. An exemption may name the source itself, or all of the templates and
   * patches that its finding covers.
   */
  private subjectOf(rule: string, file: string, { hidden, changes }: Account): Identity {
    const isSpared = (name: string): boolean => isExempt(rule, fileIdentity(name), this.options);
    const parts = [...hidden, ...changes].flatMap((part) => part.file ?? []);
    const deciding = parts.find((part) => !isSpared(part)) ?? parts[0] ?? file;
    const isNamed = !isSpared(file) && findExemption(rule, fileIdentity(deciding), this.options) !== undefined;
    return fileIdentity(isNamed ? deciding : file);
  }
}

function hidesPods({ hidden, changes, titles }: Account): boolean {
  return hidden.length > 0 || (titles.size === 0 && ![...changes].every(rescales));
}

/**
 * The reductions that every chain has. A lower bill counts in every budget, so `bill` agrees with any other reduction.
 */
function shared(lists: readonly (readonly Relief[])[]): Relief[] {
  return [...new Set(lists.flat())].filter((reduction) =>
    lists.every((list) => list.includes(reduction) || list.includes('bill')),
  );
}

function reasonOf({ hidden, changes, titles, withdrawnRules }: Account, { platform }: TrialOptions): string {
  const resizing = [...changes].filter((change) => changesSize(change, platform));
  // The labels and annotations that a resizing patch sets are described as part of its change to the pod.
  const wordOf = (change: Change): string =>
    resizing.some(
      (each) => each === change || ('pairs' in change && change.file !== undefined && each.file === change.file),
    )
      ? FIELD_WORDS.size
      : FIELD_WORDS[change.field];
  const fields = [...new Set([...changes].map(wordOf))].join(' and ');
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
