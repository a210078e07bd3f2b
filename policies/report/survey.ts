import { judge, type Verdict } from '../rules/judge';
import type { Inspection } from '../inspect';
import { isBuiltIn } from '../rules';
import { notSized, notSizedNote, unknownCountNote } from '../rules/not-sized';
import type { Config } from '../settings/config';
import { findExemption } from '../rules/exemptions';
import type { Relief } from '../rules/unrendered/doubt';
import { UnrenderedLedger } from '../rules/unrendered/ledger';
import type { Passage, Unrendered } from '../workloads/unrendered';
import { printable } from '../basics/printable';
import { titleOf, type Identity, type Reference } from '../workloads/read-workload';
import { BUDGET_RULE } from '../sizing/budgets';
import { copyKey, replacedAmong } from '../workloads/copies';
import { entryOf, findingOf, placeWithin, type Place } from './entry';
import type { Finding, ReadError, Report, WorkloadReport } from './report';
import { describeLoss, matchAutoscalers, resolverFor, type Scaler, type Target } from '../workloads/scaling';
import { totalsOf } from '../sizing/totals';

const WORKLOAD_REF = ['spec', 'workloadRef'];

/** A workload's entry, and its ties to others. */
interface Member extends Target {
  readonly entry: WorkloadReport;
  readonly owner: Reference | undefined;
  readonly lender: { readonly reference: Reference; readonly line: number | undefined } | undefined;
  readonly isNamespaceUnknown: boolean;
  readonly reliefs: readonly Relief[];
  readonly copyKey: string | undefined;
}

interface PlacedScaler extends Scaler {
  readonly origin: Place;
  readonly copyKey: string | undefined;
}

/** What the run as a whole says of one workload. */
interface Ties {
  readonly find: (from: Member, to: Reference) => Member | undefined;
  readonly scalerOf: ReadonlyMap<Member, Scaler>;
  readonly replaced: ReadonlySet<Member>;
}

/** Gathers the inspections of one run, and settles what takes them all. It keeps no sizing, so memory stays small. */
export class Survey {
  private readonly members: Member[] = [];
  private readonly scalers: PlacedScaler[] = [];
  private readonly opaque: Identity[] = [];
  private readonly findings: Finding[] = [];
  private readonly errors: ReadError[] = [];
  private readonly unrendered: UnrenderedLedger;

  constructor(private readonly config: Config) {
    this.unrendered = new UnrenderedLedger(config);
  }

  /** The report lists workloads in the order recorded. */
  record({ assessments, opaque, autoscalers }: Inspection, place: Place = {}, passages?: readonly Passage[]): void {
    const stream = place.stream ?? place.file;
    const keyOf = (object: Identity & { readonly hasFixedName: boolean }): string | undefined =>
      stream !== undefined && object.hasFixedName ? copyKey(stream, object) : undefined;
    const where = place.file ?? place.construct ?? '';
    for (const assessment of assessments) {
      const within = placeWithin(place, assessment.root);
      const { workload } = assessment.sizing;
      const { kind, namespace, name, owner, workloadRef: reference, isNamespaceUnknown } = workload;
      const lender = reference && { reference, line: within.lineOf?.(WORKLOAD_REF) };
      const [entry, reliefs] = this.unrendered.qualify(entryOf(assessment, within), workload, passages);
      this.members.push({
        kind,
        namespace,
        name,
        place: where,
        copyKey: keyOf(workload),
        entry,
        owner,
        lender,
        isNamespaceUnknown,
        reliefs,
      });
    }
    for (const { identity, verdicts, root } of opaque) {
      this.opaque.push(identity);
      this.findings.push(...verdicts.map((verdict) => findingOf(verdict, placeWithin(place, root))));
    }
    for (const autoscaler of autoscalers) {
      const within = placeWithin(place, autoscaler.root);
      // Only a budget can need the line, and the document is not kept until then.
      const line = this.config.budget && within.lineOf?.([]);
      const origin = { file: place.file, construct: place.construct, ...(line && { lineOf: () => line }) };
      this.scalers.push({ autoscaler, place: where, origin, copyKey: keyOf(autoscaler) });
      if (autoscaler.placeholders.length === 0) continue;
      const note = unknownCountNote(titleOf(autoscaler), autoscaler.placeholders, this.config.quote);
      this.findings.push(
        ...judge(notSized.id, note, this.config, autoscaler).map((verdict) => findingOf(verdict, within)),
      );
    }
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
    const replacedScalers = replacedAmong(this.scalers);
    const { scalerOf, lost } = matchAutoscalers(
      members,
      this.scalers.filter((scaler) => !replacedScalers.has(scaler)),
    );
    const ties = { find: resolverFor(hasTies ? members : []), scalerOf, replaced: replacedAmong(members) };
    const workloads = members.map((member) => this.settle(member, ties));
    const hasBudget = config.budget !== undefined && config.levels.get(BUDGET_RULE) !== 'off';
    const strays = [...(hasBudget ? lost : [])].flatMap(([{ autoscaler, origin }, loss]) => {
      const message = `${titleOf(autoscaler)} is not counted in the budget: ${describeLoss(autoscaler, loss)}`;
      return judge(notSized.id, { message }, config, autoscaler).map((verdict) => findingOf(verdict, origin));
    });
    const unplaced = new Set(workloads.filter((_, index) => members[index]?.isNamespaceUnknown));
    const reliefs = new Map(workloads.map((workload, index) => [workload, members[index]?.reliefs ?? []]));
    const shared = config.rules
      .filter(isBuiltIn)
      .flatMap((rule) =>
        (rule.checkFleet?.({ config, workloads, opaque, unplaced, reliefs }) ?? []).flatMap((note) =>
          judge(rule.id, note, config),
        ),
      );
    return {
      version: 1,
      workloads,
      findings: [
        ...unrendered.findings,
        ...this.findings,
        ...strays,
        ...shared.map((verdict) => findingOf(verdict, {})),
      ],
      errors: this.errors,
      totals: totalsOf(workloads, config.prices),
    };
  }

  private settle(member: Member, ties: Ties): WorkloadReport {
    const { entry, owner, lender } = member;
    const find = (reference: Reference): WorkloadReport | undefined => ties.find(member, reference)?.entry;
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
    if (controller && controller !== entry) {
      const countedWith = titleOf(controller);
      const findings =
        entry.replicas === 0 ? settled.findings.map((each) => ofPast(each, countedWith)) : settled.findings;
      settled = { ...settled, countedWith, findings };
    }
    const autoscaler = ties.scalerOf.get(member)?.autoscaler;
    if (autoscaler && (entry.replicas !== 0 || autoscaler.scalesFromZero))
      settled = { ...settled, autoscaler: autoscaler.bounds };
    if (ties.replaced.has(member)) {
      const note = `${titleOf(entry)} is defined again further on${entry.file ? ` in ${entry.file}` : ''}. Each copy is judged, and only the last is counted.`;
      settled = { ...settled, replaced: true, notes: [...(settled.notes ?? []), printable(note)] };
    }

    if (this.config.budget && findExemption(BUDGET_RULE, entry, this.config)?.isExpired === false) {
      add(
        judge(BUDGET_RULE, { message: `${titleOf(entry)} is left out of the budget.` }, this.config, entry),
        entry.line,
      );
    }
    return settled;
  }
}

/** An old revision or an ended run cannot be mended, and its owner is judged as it is now. */
function ofPast(finding: Finding, owner: string): Finding {
  if (finding.level === 'info') return finding;
  const message = `${finding.message} It runs no pods, and ${printable(owner)} is judged in its place.`;
  return { ...finding, level: 'info', message };
}
