import { judge } from '../judge';
import { BUDGET_RULE } from '../../sizing/budgets';
import { findingOf } from '../../report/entry';
import type { Finding, WorkloadReport } from '../../report/report';
import { notSized, notSizedNote } from '../not-sized';
import type { Config } from '../../settings/config';
import { findExemption } from '../exemptions';
import { listSome } from '../../basics/words';
import type { Identity, Workload } from '../../workloads/read-workload';
import { mayHoldPods, mayMatter } from './aim';
import { doubtOn, mattersUntried, rescales, type Relief } from './doubt';
import { tryChanges } from './trial';
import type { Change, Hidden, Passage, Unrendered } from '../../workloads/unrendered';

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

/** Decides what must be said of the input that a run does not render, and says it once for each cause. */
export class UnrenderedLedger {
  private readonly accounts = new Map<string, Account>();
  /** The files of the sources that a workload of the run passes through. */
  private readonly passed = new Set<string>();

  constructor(private readonly config: Config) {}

  /** For what the user asked to have checked. A chart may come in parts, under one `file`. */
  record(source: Unrendered): void {
    const { config } = this;
    const { hidden, changes, aimless } = this.accountOf(source);
    hidden.push(...source.hidden.filter(({ kinds }) => kinds?.some((kind) => mayMatter(kind, config)) ?? true));
    for (const change of source.changes) {
      if (!mattersUntried(change, config)) continue;
      if (rescales(change)) changes.add(change);
      else if (mayHoldPods(change.aim?.kind, config)) aimless.add(change);
    }
  }

  /** Takes back the errors that every passage may undo. One that a single passage leaves is real there, and stands. */
  qualify(entry: WorkloadReport, workload: Workload, passages: readonly Passage[] = []): [WorkloadReport, Relief[]] {
    if (passages.flat().every(({ changes }) => changes.length === 0)) return [entry, []];
    const asWritten = tryChanges(workload, [], this.config);
    const doubts = passages.map((passage) => ({ passage, ...doubtOn(workload, asWritten, passage, this.config) }));
    const undone = asWritten.errors.filter((rule) => doubts.every((doubt) => doubt.undone.includes(rule)));
    for (const { passage, causes } of doubts) {
      for (const source of passage) {
        this.passed.add(source.file);
        // Which autoscaler is this workload's is not known yet.
        if (this.config.budget) this.record({ ...source, hidden: [], changes: source.changes.filter(rescales) });
        const own = causes.filter((cause) => source.changes.includes(cause));
        if (own.length === 0) continue;
        const { changes, titles, withdrawn } = this.accountOf(source);
        for (const change of own) changes.add(change);
        titles.add(workload.title);
        for (const rule of undone) withdrawn.add(rule);
      }
    }
    const reliefs = doubts.every((doubt) => doubt.reliefs.length > 0) ? shared(doubts.map((each) => each.reliefs)) : [];
    const findings = entry.findings.filter(({ rule }) => !undone.includes(rule));
    const isOpen = entry.outcome === 'refused' && undone.length > 0 && findings.every(({ level }) => level !== 'error');
    return [{ ...entry, findings, outcome: isOpen ? 'not-sized' : entry.outcome }, reliefs];
  }

  /** The findings, and what a budget has to name because its pods are nowhere in the report. */
  close(): { findings: Finding[]; opaque: Identity[] } {
    for (const { file, hidden, changes, aimless } of this.accounts.values()) {
      // Where its workloads are in sight, a change that hit none of them changes no verdict.
      if (hidden.length > 0 || !this.passed.has(file)) for (const change of aimless) changes.add(change);
    }
    const open = [...this.accounts.values()].filter(({ hidden, changes }) => hidden.length + changes.size > 0);
    return {
      findings: open.flatMap((account) => {
        const { file, line = 1 } = account;
        const note = notSizedNote(file, `${reasonOf(account)} ${account.advice}`);
        const verdicts = judge(notSized.id, note, this.config, this.subjectOf(notSized.id, file, account));
        return verdicts.map((verdict) => findingOf(verdict, { file, lineOf: () => line }));
      }),
      opaque: open
        .filter(
          ({ hidden, changes, titles }) => hidden.length > 0 || (titles.size === 0 && ![...changes].every(rescales)),
        )
        .map((account) => this.subjectOf(BUDGET_RULE, account.file, account)),
    };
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
    const identity = (name: string): Identity => ({ apiVersion: '', kind: 'File', namespace: null, name });
    const isExempt = (name: string): boolean => findExemption(rule, identity(name), this.config)?.isExpired === false;
    const parts = [...hidden, ...changes].flatMap((part) => part.file ?? []);
    const deciding = parts.find((part) => !isExempt(part)) ?? parts[0] ?? file;
    const isNamed = !isExempt(file) && findExemption(rule, identity(deciding), this.config) !== undefined;
    return identity(isNamed ? deciding : file);
  }
}

/** A smaller bill counts for less in every budget, so it goes with any other relief. */
function shared(lists: readonly (readonly Relief[])[]): Relief[] {
  return [...new Set(lists.flat())].filter((relief) =>
    lists.every((list) => list.includes(relief) || list.includes('bill')),
  );
}

function reasonOf({ hidden, changes, titles, withdrawn }: Account): string {
  const fields = [...new Set([...changes].map(({ field }) => FIELD_WORDS[field]))].join(' and ');
  const whose = titles.size === 0 ? 'a workload' : listSome([...titles], 3);
  const reasons = [
    ...new Set(hidden.map(({ reason }) => reason)),
    ...(changes.size === 0 ? [] : [`it may change ${fields} of ${whose}, and so the verdict`]),
  ];
  const undone = withdrawn.size === 0 ? '' : ` It may undo what is an error as written: ${[...withdrawn].join(', ')}.`;
  return `${reasons.join('; ')}.${undone}`;
}
