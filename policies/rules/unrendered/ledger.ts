import { NONE } from '../../util/lists';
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

/** All that one finding has to say. */
interface Account extends Pick<Unrendered, 'file' | 'line' | 'advice'> {
  readonly hidden: Hidden[];
  readonly changes: Set<Change>;
  /** Changes that would matter, but may be aimed at nothing. */
  readonly aimless: Set<Change>;
  readonly titles: Set<string>;
  readonly withdrawn: Set<string>;
}

/** A workload's findings, less the errors that a render may undo. */
export interface Qualified {
  readonly findings: readonly Finding[];
  /** It had errors, and none of them is left. */
  readonly isOpen: boolean;
  readonly reliefs: readonly Relief[];
}

/** Decides what must be said of the input that a run does not render, and says it once for each cause. */
export class UnrenderedLedger {
  private readonly accounts = new Map<string, Account>();
  /** The files of the sources that a workload of the run passes through. */
  private readonly passed = new Set<string>();

  /** `sources` are those that the user asked to have checked. */
  constructor(
    sources: readonly Unrendered[],
    private readonly options: TrialOptions,
  ) {
    for (const source of sources) this.record(source);
  }

  /** A chart may come in parts, under one `file`. */
  private record(source: Unrendered): void {
    const { options } = this;
    const { hidden, changes, aimless } = this.accountOf(source);
    hidden.push(...source.hidden.filter(({ kinds }) => kinds?.some((kind) => mayMatter(kind, options)) ?? true));
    for (const change of source.changes) {
      if (!mattersUntried(change, options)) continue;
      if (rescales(change)) changes.add(change);
      else if (mayHoldPods(change.aim?.kind, options)) aimless.add(change);
    }
  }

  /** Takes back the errors that every passage may undo. One that a single passage leaves is real there, and stands. */
  qualify(given: readonly Finding[], { workload, place }: PlacedWorkload, surroundings: Surroundings): Qualified {
    return place.passages?.some((passage) => passage.some(({ changes }) => changes.length > 0))
      ? this.tryPassages(given, workload, place.passages, surroundings)
      : { findings: given, isOpen: false, reliefs: NONE };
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
    const undone = asWritten.errors.filter((rule) => doubts.every((doubt) => doubt.undone.includes(rule)));
    for (const { passage, causes } of doubts) {
      for (const source of passage) {
        this.passed.add(source.file);
        // Which autoscaler is this workload's is not known yet.
        if (this.options.budget) this.record({ ...source, hidden: [], changes: source.changes.filter(rescales) });
        const own = causes.filter((cause) => source.changes.includes(cause));
        if (own.length === 0) continue;
        const { changes, titles, withdrawn } = this.accountOf(source);
        for (const change of own) changes.add(change);
        titles.add(workload.title);
        for (const rule of undone) withdrawn.add(rule);
      }
    }
    const reliefs = doubts.every((doubt) => doubt.reliefs.length > 0) ? shared(doubts.map((each) => each.reliefs)) : [];
    const findings = given.filter(({ rule }) => !undone.includes(rule));
    const isOpen = undone.length > 0 && findings.every(({ level }) => level !== 'error');
    return { findings, isOpen, reliefs };
  }

  /** The findings, and what a budget has to name because its pods are nowhere in the report. */
  close(): { findings: Finding[]; opaque: Unseen[] } {
    for (const { file, hidden, changes, aimless } of this.accounts.values()) {
      // Where its workloads are in sight, a change that hit none of them changes no verdict.
      if (hidden.length > 0 || !this.passed.has(file)) for (const change of aimless) changes.add(change);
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
      aimless: new Set(),
      titles: new Set(),
      withdrawn: new Set(),
    };
    this.accounts.set(cause, account);
    return account;
  }

  /** An exemption may name the cause, or each of the templates and patches that it stands for. */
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

/** A smaller bill counts for less in every budget, so it goes with any other relief. */
function shared(lists: readonly (readonly Relief[])[]): Relief[] {
  return [...new Set(lists.flat())].filter((relief) =>
    lists.every((list) => list.includes(relief) || list.includes('bill')),
  );
}

function reasonOf({ hidden, changes, titles, withdrawn }: Account, { platform }: TrialOptions): string {
  const resizing = [...changes].filter((change) => changesSize(change, platform));
  // The labels and annotations that a patch sets are a part of what it does to the pod.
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
    ...(changes.size === 0 ? [] : [`it may change ${fields} of ${whose}, and so the verdict`]),
  ];
  const undone = withdrawn.size === 0 ? '' : ` It may undo what is an error as written: ${[...withdrawn].join(', ')}.`;
  return `${reasons.join('; ')}.${undone}`;
}
