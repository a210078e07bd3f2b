import { buildReport, createSizer, Inventory } from '../../policies';
import type { Report } from '../../policies/report/report';
import { listSizingCaveats, withoutUpgradeInfo } from '../../policies/report/summary';
import { Enforcer } from '../../policies/rules/enforcement';
import { toFindings, type Finding } from '../../policies/rules/finding';
import type { Sizing } from '../../policies/sizing/sizing';
import type { PlacedWorkload } from '../../policies/workloads/inventory';
import type { CheckedResource, ResourceFinding } from './checked-resource';
import { findUnexpandedComponents } from './components';
import { findDroppedEdit, listRemediationNotes, type Remediation } from './dropped-edit';
import type { PulumiConfig } from './pack-config';
import { PACK_RULE_DESCRIPTIONS, type PackProblem } from './pack-rules';
import { isHelmRelease, type PulumiResource } from './resource';
import { findStackFlavorChange } from './stack-flavor';

/** One Kubernetes resource as a stack policy sees it, with what the pack learned from its inputs. */
export interface StackResource {
  readonly resource: PulumiResource;
  readonly checked: CheckedResource;
  readonly remediation: Remediation | undefined;
}

export interface StackResult {
  readonly report: Report;
  /** The findings that are not among the resources' own. */
  readonly findings: readonly ResourceFinding[];
}

/** Checks all Kubernetes resources together. `all` also has the components and the other providers' resources. */
export function checkStack(
  entries: readonly StackResource[],
  all: readonly PulumiResource[],
  config: PulumiConfig,
): StackResult {
  const inventory = new Inventory(config);
  const owners = new Map<PlacedWorkload, StackResource>();
  for (const entry of entries)
    for (const item of inventory.add(entry.checked.objects, entry.checked.place)) owners.set(item, entry);
  inventory.add(findUnexpandedComponents(all));

  const sizeAlone = inventory.clusterObjects.length > 0 ? createSizer(new Inventory(config), config) : undefined;
  const enforcer = new Enforcer(inventory, config);
  const packFindings: Finding[][] = [];
  const report = buildReport(inventory, withoutUpgradeInfo(config), {
    listNotes(sizing, item) {
      const owner = owners.get(item);
      const remediation = selectEdits(owner?.remediation, item);
      const problems = owner ? findPackProblems(owner.resource, remediation, sizing, sizeAlone?.(item)) : [];
      const findings = problems
        // A custom rule that has the id of one of the pack's rules takes its place.
        .filter(({ rule }) => !(rule in PACK_RULE_DESCRIPTIONS && config.rules.some(({ id }) => id === rule)))
        .flatMap((problem) => toFindings(problem.rule, problem, {}, config, item.workload));
      enforcer.trackWorkload(findings, sizing);
      packFindings.push(findings);
      return [...listRemediationNotes(sizing, remediation), ...listSizingCaveats(sizing)];
    },
  });

  const enforced = enforcer.enforce(packFindings);
  const workloadFindings = [...owners].flatMap(([{ workload }, { checked }], row) => {
    const own = checked.findings.flatMap((each) => (each.workload?.title === workload.title ? each.finding : []));
    const findings = selectStackFindings(report.workloads[row]?.findings ?? [], own, enforced[row] ?? []);
    return findings.map((finding) => ({ finding, urn: checked.urn, workload }));
  });
  const messages = new Set(entries.flatMap(({ checked }) => checked.findings.map(({ finding }) => finding.message)));
  const others = report.findings.filter(({ message }) => !messages.has(message));
  return { report, findings: [...workloadFindings, ...others.map((finding) => ({ finding }))] };
}

/** Keeps the edits of one pod template, since a resource may hold several. */
function selectEdits(remediation: Remediation | undefined, { root, workload }: PlacedWorkload): Remediation {
  const { edits = [], isWithheld = false } = remediation ?? {};
  const metadata = [...root, ...workload.metadata[0].path];
  return { edits: edits.filter(({ path }) => metadata.every((step, depth) => path[depth] === step)), isWithheld };
}

function findPackProblems(
  resource: PulumiResource,
  { edits, isWithheld }: Remediation,
  sizing: Sizing,
  alone: Sizing | undefined,
): PackProblem[] {
  if (isHelmRelease(resource)) return [];
  return [
    (alone && findStackFlavorChange(alone, sizing)) ?? [],
    (isWithheld ? undefined : findDroppedEdit(sizing.workload, edits, resource.props)) ?? [],
  ].flat();
}

/**
 * Drops the findings that the resource policies have for the same rule and field, even if their quantities differ in
 * the stack. One of the pack's own findings replaces the engine's finding of the same rule.
 */
function selectStackFindings(all: readonly Finding[], own: readonly Finding[], added: readonly Finding[]): Finding[] {
  const isNew = ({ rule, path }: Finding): boolean =>
    !own.some((other) => other.rule === rule && other.path === path) && !added.some((other) => other.rule === rule);
  return [...all.filter(isNew), ...added];
}
