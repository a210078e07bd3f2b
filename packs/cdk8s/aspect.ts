import { ApiObject } from 'cdk8s';
import type { IConstruct } from 'constructs';
import { buildReport } from '../../policies';
import { withEdits } from '../../policies/util/edit';
import { printable } from '../../policies/util/printable';
import { wrap } from '../../policies/util/wrap';
import { formatFindingBody, formatHeadline } from '../../policies/report/finding-text';
import { describeGroup } from '../../policies/report/group-findings';
import type { Report } from '../../policies/report/report';
import { formatSummary, withoutUpgradeInfo } from '../../policies/report/summary';
import type { Finding } from '../../policies/rules/finding';
import type { Config } from '../../policies/settings/config';
import type { Settings } from '../../policies/settings/settings';
import { Inventory, prefixEditPaths } from '../../policies/workloads/inventory';
import type { Origin } from '../../policies/workloads/place';
import { writeBaseline } from '../settings/baseline-file';
import { withAppObjects } from './app-objects';
import { listFindingGroups, type FindingGroup } from './finding-groups';
import { loadProjectConfig } from './project-config';
import { undefinedToNull } from './undefined-to-null';
import { listCdk8sNotes } from './plus-defaults';
import { ToJsonHook } from './to-json-hook';
import { runOtherValidations, watchSynths, type Synth } from './synth-watch';

interface HookedObject {
  readonly construct: string;
  /** The path of the object's chart. A chart's objects are applied together. */
  readonly stream: string;
  readonly hook: ToJsonHook;
}

const INDENT = '    ';
const WIDTH = 100;

const aspects = new WeakMap<IConstruct, PodfitAspect>();

/** Applies the flavors to the objects under a construct, and fails the synth if the platform would refuse one. */
export class PodfitAspect {
  private readonly printed = new Set<string>();
  private validatedIn: Synth | undefined;
  /** The configuration plus the app's cluster objects, as of the latest check. */
  private appConfig: Config;

  private constructor(
    private readonly scope: IConstruct,
    private readonly config: Config,
    private readonly sourceLines: readonly string[],
  ) {
    this.appConfig = config;
  }

  /**
   * Children may be added to the scope before or after this call. Without `settings`, it reads the file that
   * PODFIT_CONFIG names, or else the nearest podfit.yaml. Throws if the settings or the baseline are invalid.
   */
  static attach(scope: IConstruct, settings?: Settings): PodfitAspect {
    const { outdir } = scope.node.root as { readonly outdir?: string };
    const { config, sourceLines } = loadProjectConfig(settings, outdir, scope.node.path);
    const aspect = new PodfitAspect(scope, { ...config, addsPins: true }, sourceLines);
    aspects.set(scope, aspect);
    const currentSynth = watchSynths(scope.node.root);
    scope.node.addValidation({ validate: () => aspect.validate(currentSynth()) });
    return aspect;
  }

  /** Checks the objects in their current state, with their flavors applied. It neither prints nor throws. */
  report(): Report {
    return this.check(undefined).report;
  }

  private check(synth: Synth | undefined): { report: Report; inventory: Inventory } {
    this.appConfig = withAppObjects(this.config, this.scope.node.root);
    const config = synth ? withoutUpgradeInfo(this.appConfig) : this.appConfig;
    const inventory = new Inventory(config);
    const objects = this.renderAll(inventory).map((object) => ({
      ...object,
      items: inventory.read(undefinedToNull(object.rendered), { construct: object.construct, stream: object.stream }),
    }));
    const report = buildReport(inventory, config, { applies: () => true, listNotes: listCdk8sNotes });
    let row = 0;
    for (const { hook, rendered, items } of objects) {
      const edits = items.flatMap((item) => prefixEditPaths(item, report.workloads[row++]?.edits ?? []));
      if (synth) hook.prepare(synth, withEdits(rendered, edits));
    }
    return { report, inventory };
  }

  /** An object that cannot be rendered is recorded in the inventory's errors. */
  private renderAll(inventory: Inventory): (HookedObject & { rendered: unknown })[] {
    return this.hookObjects().flatMap(({ construct, stream, hook }) => {
      try {
        return { construct, stream, hook, rendered: hook.unedited() };
      } catch (error) {
        const cause = error instanceof Error ? error.message : String(error);
        inventory.errors.push({
          construct,
          message: printable(`It cannot be rendered, so it was not checked. ${cause}`),
        });
        return [];
      }
    });
  }

  /**
   * Hooks every object before any is rendered, so that a lazy value that renders another object sees that object's
   * edits.
   */
  private hookObjects(): HookedObject[] {
    return this.findCoveredObjects(this.scope).map((object) => ({
      construct: object.node.path,
      stream: object.chart.node.path,
      hook: ToJsonHook.install(object, this.appConfig),
    }));
  }

  /** Skips any construct that another aspect covers. That includes this scope, if `attach` was called on it again. */
  private findCoveredObjects(construct: IConstruct): ApiObject[] {
    if ((aspects.get(construct) ?? this) !== this) return [];
    const below = construct.node.children.flatMap((child) => this.findCoveredObjects(child));
    return ApiObject.isApiObject(construct) ? [construct, ...below] : below;
  }

  private validate(synth: Synth | undefined): string[] {
    if (synth && (synth === this.validatedIn || synth.stage === 'settling')) return [];
    if (ToJsonHook.isRendering(this.scope.node.root)) {
      // This is a nested validation. The outer one, which started the render, reports the result.
      this.hookObjects();
      return [];
    }
    this.validatedIn = synth;
    if (synth) runOtherValidations(synth, this.scope.node.root);
    // A call of `report()` before the app was complete must leave nothing in the baseline.
    this.config.baseline?.takeRecords();
    const { report, inventory } = this.check(synth);
    const written = report.errors.length === 0 ? writeBaseline(this.config, 'update') : undefined;
    const groups = listFindingGroups(report, inventory);
    const format = (level: Finding['level']): string[] =>
      groups.filter(([first]) => first.level === level).map((group) => formatGroup(group, this.config));

    // The table is for a person who runs the app, not for every test that renders a chart.
    const summary = synth?.method === 'synth' ? formatSummary(report).join('\n') : '';
    this.printOnce([
      ...(synth || groups.length > 0 ? this.sourceLines : []),
      summary,
      ...format('warning').map((text) => `podfit: warning: ${text}`),
      ...(written === undefined ? [] : [`podfit: ${written}`]),
    ]);
    return [...report.errors.map((error) => withLocation(error, error.message)), ...format('error')];
  }

  private printOnce(texts: readonly string[]): void {
    const fresh = texts.filter((text) => text !== '' && !this.printed.has(text));
    for (const text of fresh) this.printed.add(text);
    if (fresh.length > 0) console.warn(fresh.join('\n'));
  }
}

function withLocation({ file, line = 1, construct = file && `${file}:${line}` }: Origin, text: string): string {
  return construct ? `${printable(construct)}: ${text}` : text;
}

function formatGroup([first, ...others]: FindingGroup, { rules }: Config): string {
  const paths = others.map(({ construct = '' }) => construct.replace(/\/Resource$/, ''));
  return [
    withLocation(first, `${formatHeadline(first, rules)} (${first.rule})`),
    ...formatFindingBody(first, INDENT),
    ...(others.length > 0 ? wrap(describeGroup(paths), WIDTH, INDENT) : []),
  ].join('\n');
}
