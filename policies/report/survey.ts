import { judge, type Verdict } from '../assess';
import type { Autoscaler } from '../autoscaler';
import type { Inspection } from '../inspect';
import { RULES } from '../rules';
import { notSized, notSizedNote } from '../rules/not-sized';
import { DEFAULT_NAMESPACE } from '../settings/ceilings';
import type { Config } from '../settings/config';
import { findExemption } from '../settings/exemptions';
import type { Relief } from '../unrendered/doubt';
import { UnrenderedLedger } from '../unrendered/ledger';
import type { Passage, Unrendered } from '../unrendered/unrendered';
import { titleOf, type Identity, type Reference } from '../workload';
import { BUDGET_RULE } from './budgets';
import { entryOf, findingOf, placeWithin, type Place } from './entry';
import type { Finding, ReadError, Report, WorkloadReport } from './report';
import { totalsOf } from './totals';

const WORKLOAD_REF = ['spec', 'workloadRef'];

/** A workload's entry, and its ties to others. */
interface Member {
  readonly entry: WorkloadReport;
  readonly owner: Reference | undefined;
  readonly lender: { readonly reference: Reference; readonly line: number | undefined } | undefined;
  readonly isNamespaceUnknown: boolean;
  readonly reliefs: readonly Relief[];
}

function keyOf(namespace: string | null, { kind, name }: Reference): string {
  return `${namespace ?? DEFAULT_NAMESPACE}/${kind}/${name}`;
}

/** Gathers the inspections of one run, and settles what takes them all. It keeps no sizing, so memory stays small. */
export class Survey {
  private readonly members: Member[] = [];
  private readonly autoscalers = new Map<string, Autoscaler>();
  private readonly opaque: Identity[] = [];
  private readonly findings: Finding[] = [];
  private readonly errors: ReadError[] = [];
  private readonly unrendered: UnrenderedLedger;

  constructor(private readonly config: Config) {
    this.unrendered = new UnrenderedLedger(config);
  }

  /** The report lists workloads in the order recorded. */
  record({ assessments, opaque, autoscalers }: Inspection, place: Place = {}, passages?: readonly Passage[]): void {
    for (const assessment of assessments) {
      const within = placeWithin(place, assessment.root);
      const { owner, workloadRef: reference, isNamespaceUnknown } = assessment.sizing.workload;
      const lender = reference && { reference, line: within.lineOf?.(WORKLOAD_REF) };
      const [entry, reliefs] = this.unrendered.qualify(
        entryOf(assessment, within),
        assessment.sizing.workload,
        passages,
      );
      this.members.push({ entry, owner, lender, isNamespaceUnknown, reliefs });
    }
    for (const { identity, verdicts, root } of opaque) {
      this.opaque.push(identity);
      this.findings.push(...verdicts.map((verdict) => findingOf(verdict, placeWithin(place, root))));
    }
    for (const autoscaler of autoscalers)
      this.autoscalers.set(keyOf(autoscaler.namespace, autoscaler.target), autoscaler);
  }

  recordUnrendered(source: Unrendered): void {
    this.unrendered.record(source);
  }

  recordError(error: ReadError): void {
    this.errors.push(error);
  }

  report(): Report {
    const { config, members } = this;
    const unrendered = this.unrendered.close();
    const opaque = [...this.opaque, ...unrendered.opaque];
    const hasTies = members.some(({ owner, lender }) => owner ?? lender);
    const byKey = new Map(hasTies ? members.map(({ entry }) => [keyOf(entry.namespace, entry), entry]) : []);
    const workloads = members.map((member) => this.settle(member, byKey));
    const unplaced = new Set(workloads.filter((_, index) => members[index]?.isNamespaceUnknown));
    const reliefs = new Map(workloads.map((workload, index) => [workload, members[index]?.reliefs ?? []]));
    const shared = RULES.flatMap((rule) =>
      (rule.checkFleet?.({ config, workloads, opaque, unplaced, reliefs }) ?? []).flatMap((note) =>
        judge(rule.id, note, config),
      ),
    );
    return {
      version: 1,
      workloads,
      findings: [...unrendered.findings, ...this.findings, ...shared.map((verdict) => findingOf(verdict, {}))],
      errors: this.errors,
      totals: totalsOf(workloads, config.prices),
    };
  }

  private settle({ entry, owner, lender }: Member, byKey: ReadonlyMap<string, WorkloadReport>): WorkloadReport {
    const find = (reference: Reference): WorkloadReport | undefined => byKey.get(keyOf(entry.namespace, reference));
    let settled = entry;
    const add = (verdicts: Verdict[], line: number | undefined): void => {
      const place = line === undefined ? {} : { lineOf: () => line };
      settled = {
        ...settled,
        findings: [...settled.findings, ...verdicts.map((verdict) => findingOf(verdict, place))],
      };
    };

    const source = lender && find(lender.reference);
    if (source && source !== entry) {
      // The findings stay with the template, where they can be mended.
      const { qos, requests, need, flavor, outcome } = source;
      settled = { ...settled, qos, requests, need, flavor, outcome };
    } else if (lender && entry.outcome !== 'skipped') {
      const { kind, name } = lender.reference;
      const reason = `it takes its pod from ${kind} ${name}, which is not in the input. Check the two together.`;
      add(judge(notSized.id, notSizedNote(titleOf(entry), reason, WORKLOAD_REF), this.config, entry), lender.line);
    }

    const controller = owner && find(owner);
    if (controller && controller !== entry) settled = { ...settled, countedWith: titleOf(controller) };
    const autoscaler = this.autoscalers.size > 0 ? this.autoscalers.get(keyOf(entry.namespace, entry)) : undefined;
    if (autoscaler) settled = { ...settled, autoscaler: autoscaler.bounds };

    if (this.config.budget && findExemption(BUDGET_RULE, entry, this.config)?.isExpired === false) {
      add(
        judge(BUDGET_RULE, { message: `${titleOf(entry)} is left out of the budget.` }, this.config, entry),
        entry.line,
      );
    }
    return settled;
  }
}
