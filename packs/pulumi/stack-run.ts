import { isDeepStrictEqual } from 'node:util';
import { getEnforcedLevel } from '../../policies';
import type { Edit } from '../../policies/util/edit';
import { printable } from '../../policies/util/printable';
import { quoteForShell } from '../../policies/util/shell';
import type { Settings } from '../../policies/settings/settings';
import type { FoundObject } from '../../policies/workloads/objects';
import { isBaselineWriteRequested, openBaseline, writeBaseline } from '../settings/baseline-file';
import { CheckedResource, type ResourceFinding } from './checked-resource';
import type { Remediation } from './dropped-edit';
import { findPendingValues, readHelmRelease } from './helm-release';
import { configureStack, type PulumiConfig } from './pack-config';
import { formatPreviewTable } from './preview-table';
import type { LoadedSettings } from './project-settings';
import { getOperation, getStackName, isPublishedPack, parseStackName } from './pulumi-env';
import {
  isHelmRelease,
  isKubernetes,
  locateResource,
  planResourceEdits,
  readResource,
  recordUnsizedRelease,
  type PulumiResource,
} from './resource';
import { checkStack, type StackResource } from './stack-check';

/** A result that several policies read in turn. If one asks again, Pulumi is analysing the same thing again. */
interface Shared<Result> {
  readonly result: Result;
  readonly readers: Set<string>;
}

interface StackOutput {
  readonly findings: readonly ResourceFinding[];
  /** The flavor table, and the lines before and after it. */
  readonly lines: readonly string[];
}

/**
 * The state that a pack's policies share, so that each resource is checked once and not once for each policy.
 *
 * During an update, a resource's findings are reported at once, which keeps it from being created. A preview creates
 * nothing, so there they wait for the stack policies, which can print the findings that have one cause together.
 */
export class StackRun {
  /** The configuration that the policies were declared with. */
  readonly declared: PulumiConfig;
  private config: PulumiConfig;
  private stack = getStackName();
  private overrides: Settings = {};
  private readonly isPreview = getOperation() === 'preview';
  private readonly resources = new Map<string, Shared<CheckedResource>>();
  private readonly remediations = new Map<string, Remediation>();
  /** For each policy, the resources that have a finding which it has not reported yet. */
  private readonly unreported = new Map<string, Set<string>>();
  /** The first resource policy to run. It reads each resource for the others. */
  private firstPolicy: string | undefined;
  private output: Shared<StackOutput> | undefined;

  /** `mayBeWrapped` is for a pack of the user's own, which may call each resource policy for only some resources. */
  constructor(
    private readonly loaded: LoadedSettings,
    readonly mayBeWrapped: boolean,
  ) {
    this.declared = this.config = this.configure();
  }

  /**
   * Applies a setting from Pulumi's own policy config. Pulumi analyses the stack and the providers before any workload,
   * so the setting arrives before the remediation needs it.
   */
  override(key: keyof Settings, value: unknown): void {
    if (value === undefined || isDeepStrictEqual(this.overrides[key], value)) return;
    this.overrides = { ...this.overrides, [key]: value };
    this.config = this.configure();
    this.output = undefined;
  }

  /** Returns the edits that the remediation should make. */
  remediate(resource: PulumiResource): readonly Edit[] {
    this.learnStack(resource);
    const edits = planResourceEdits(resource, this.config);
    const isWithheld = resource.opts?.deleteBeforeReplace === true;
    // `pulumi policy analyze` only shows remediations, so there the outputs say nothing about them.
    if (isWithheld || getOperation() !== undefined) this.remediations.set(resource.urn, { edits, isWithheld });
    return isWithheld ? [] : edits;
  }

  /** Gives `report` the findings that are due for a resource. Only a Helm release that is rendered makes this wait. */
  checkResource(
    resource: PulumiResource,
    policy: string,
    report: (findings: readonly ResourceFinding[]) => void,
  ): Promise<void> | undefined {
    this.firstPolicy ??= policy;
    this.learnStack(resource);
    if (!isKubernetes(resource)) return undefined;
    const read = ({ result, readers }: Shared<CheckedResource>): void => {
      readers.add(policy);
      this.unreported.get(policy)?.delete(resource.urn);
      if (!this.isPreview) report(result.findings);
    };
    const known = this.resources.get(resource.urn);
    if (known !== undefined && !known.readers.has(policy)) read(known);
    else if (!this.config.render || !isHelmRelease(resource))
      read(this.store(resource, readResource(resource, this.config)));
    else
      return readHelmRelease(resource, this.config).then((objects) => {
        read(this.store(resource, objects));
      });
    return undefined;
  }

  /** Whether a resource policy can be skipped, because an earlier one has read the resource and found nothing for it. */
  isSilentOnResource(policy: string): boolean {
    // Outside a preview or an update, as in a pack's unit test, policies may be called in any order.
    if (getOperation() === undefined || this.firstPolicy === undefined || this.firstPolicy === policy) return false;
    return !this.unreported.get(policy)?.size;
  }

  /** Whether the stack was already checked for another policy, and that check found nothing for this one. */
  isSilentOnStack(policy: string): boolean {
    const { output } = this;
    return (
      output?.readers.has(policy) === false && output.result.findings.every(({ finding }) => finding.rule !== policy)
    );
  }

  /** Checks the whole stack for the first policy that asks, and gives the other policies the same result. */
  checkStack(resources: readonly PulumiResource[], policy: string): StackOutput {
    if (this.output === undefined || this.output.readers.has(policy))
      this.output = { result: this.createOutput(resources), readers: new Set() };
    this.output.readers.add(policy);
    return this.output.result;
  }

  private configure(): PulumiConfig {
    const config = configureStack(this.loaded.settings, this.stack, this.overrides);
    // The baseline of a published pack is the organisation's, so a team cannot add its findings to it.
    return openBaseline(config, `pulumi:${this.stack ?? ''}`, !isPublishedPack() && isBaselineWriteRequested());
  }

  /** `pulumi policy analyze` names the stack only in the URNs. */
  private learnStack({ urn }: PulumiResource): void {
    const stack = parseStackName(urn) ?? this.stack;
    if (stack === this.stack) return;
    this.stack = stack;
    this.config = this.configure();
  }

  private store(resource: PulumiResource, objects: readonly FoundObject[]): Shared<CheckedResource> {
    const shared = { result: this.createChecked(resource, objects), readers: new Set<string>() };
    this.resources.set(resource.urn, shared);
    this.output = undefined;
    for (const { finding } of this.isPreview ? [] : shared.result.findings)
      this.unreported.set(finding.rule, (this.unreported.get(finding.rule) ?? new Set<string>()).add(resource.urn));
    return shared;
  }

  private createChecked(resource: PulumiResource, objects: readonly FoundObject[]): CheckedResource {
    return new CheckedResource(resource.urn, objects, locateResource(resource), this.config);
  }

  /** Pulumi gives a stack policy the resources' outputs, so the inputs that resource policies read are used if present. */
  private toStackResource(resource: PulumiResource): StackResource {
    const pending = this.isPreview && this.config.render ? findPendingValues(resource) : undefined;
    const checked =
      pending === undefined
        ? (this.resources.get(resource.urn)?.result ??
          this.createChecked(resource, readResource(resource, this.config)))
        : this.createChecked(resource, recordUnsizedRelease(resource, pending));
    return { resource, checked, remediation: this.remediations.get(resource.urn) };
  }

  private createOutput(resources: readonly PulumiResource[]): StackOutput {
    const sorted = resources.toSorted((a, b) => (a.urn < b.urn ? -1 : 1));
    if (sorted[0]) this.learnStack(sorted[0]);
    const entries = sorted.filter(isKubernetes).map((resource) => this.toStackResource(resource));
    const { report, findings } = checkStack(entries, sorted, this.config);
    const waiting = this.isPreview ? entries.flatMap(({ checked }) => this.listWaitingFindings(checked)) : [];
    const recorded = writeBaseline(this.config, 'replace');
    return {
      findings: [...waiting, ...findings],
      lines: [
        this.loaded.notice ?? [],
        this.warnOfLevels(),
        formatPreviewTable(report, this.config),
        recorded ?? [],
      ].flat(),
    };
  }

  /** The findings that the resource policies held back. A policy that was not called for the resource has none. */
  private listWaitingFindings({ urn, findings }: CheckedResource): readonly ResourceFinding[] {
    const readers = this.resources.get(urn)?.readers;
    return readers ? findings.filter(({ finding }) => !this.mayBeWrapped || readers.has(finding.rule)) : [];
  }

  /** A policy's level is declared when the pack starts, which is before `pulumi policy analyze` shows it a URN. */
  private warnOfLevels(): string[] {
    const listLevels = (config: PulumiConfig): unknown =>
      [...config.ownLevels].map(([id, level]) => [id, getEnforcedLevel(level, config)]);
    if (isDeepStrictEqual(listLevels(this.declared), listLevels(this.config))) return [];
    const [project = '', stack = ''] = (this.stack ?? '').split('/').map(quoteForShell);
    return [
      printable(
        'warning: The levels that `stacks` gives this stack do not apply, because Pulumi did not name it when it started ' +
          `the pack. Run the command with PULUMI_PROJECT=${project} PULUMI_STACK=${stack}.`,
      ),
    ];
  }
}
