import { ApiObject } from 'cdk8s';
import type { IConstruct } from 'constructs';
import { withEdits } from '../../policies/basics/edit';
import { editsIn, inspect } from '../../policies/inspect';
import { allFindings, type Finding, type Origin, type Report } from '../../policies/report/report';
import { formatSummary, forSummary, withNotes } from '../../policies/report/summary';
import { Survey } from '../../policies/report/survey';
import { configure, type Config } from '../../policies/settings/config';
import type { Settings } from '../../policies/settings/settings';
import { printable } from '../../policies/basics/printable';
import { asWritten } from './as-written';
import { notesOnPlusDefaults } from './plus-defaults';
import { Rendering } from './rendering';
import { settle, watchSynths, type Synth } from './synth-watch';

interface TakenOver {
  readonly construct: string;
  /** Its chart, which is applied as one. */
  readonly stream: string;
  readonly rendering: Rendering;
}

const aspects = new WeakMap<IConstruct, PodfitAspect>();

/** Applies CCI flavors to the objects under a construct, and fails the synth if CCI would refuse one. */
export class PodfitAspect {
  private readonly printed = new Set<string>();
  private validatedIn: Synth | undefined;

  private constructor(
    private readonly scope: IConstruct,
    private readonly config: Config,
  ) {}

  /** The scope's children may come before or after. Throws for bad settings. */
  static attach(scope: IConstruct, settings?: Settings): PodfitAspect {
    const aspect = new PodfitAspect(scope, configure(settings));
    aspects.set(scope, aspect);
    const currentSynth = watchSynths(scope.node.root);
    scope.node.addValidation({ validate: () => aspect.validate(currentSynth()) });
    return aspect;
  }

  /** Judges the objects as they stand, with their flavors applied. It prints nothing and throws nothing. */
  report(): Report {
    return this.judge(undefined);
  }

  private judge(synth: Synth | undefined): Report {
    const config = synth ? forSummary(this.config) : this.config;
    const survey = new Survey(config);
    for (const { construct, stream, rendering, rendered } of this.renderAll(survey)) {
      const inspection = inspect(asWritten(rendered), config, 'edited');
      if (synth) rendering.prepare(synth, withEdits(rendered, editsIn(inspection)));
      survey.record(withNotes(inspection, notesOnPlusDefaults), { construct, stream });
    }
    return survey.report();
  }

  /** What cannot be rendered is recorded as an error. */
  private renderAll(survey: Survey): (TakenOver & { rendered: unknown })[] {
    return this.takeOver().flatMap(({ construct, stream, rendering }) => {
      try {
        return { construct, stream, rendering, rendered: rendering.unedited() };
      } catch (error) {
        const cause = error instanceof Error ? error.message : String(error);
        survey.recordError({ construct, message: printable(`It cannot be rendered, so it was not checked. ${cause}`) });
        return [];
      }
    });
  }

  /** All before any is rendered, so that a lazy value that renders another object sees it as it will be written. */
  private takeOver(): TakenOver[] {
    return this.objectsUnder(this.scope).map((object) => ({
      construct: object.node.path,
      stream: object.chart.node.path,
      rendering: Rendering.of(object, this.config),
    }));
  }

  /** A construct with an aspect of its own is left to that one, as is a scope that was attached to again. */
  private objectsUnder(construct: IConstruct): ApiObject[] {
    if ((aspects.get(construct) ?? this) !== this) return [];
    const below = construct.node.children.flatMap((child) => this.objectsUnder(child));
    return ApiObject.isApiObject(construct) ? [construct, ...below] : below;
  }

  private validate(synth: Synth | undefined): string[] {
    if (synth && (synth === this.validatedIn || synth.stage === 'settling')) return [];
    if (Rendering.isUnderWayIn(this.scope.node.root)) {
      // The validation that led to this render gives the verdict.
      this.takeOver();
      return [];
    }
    this.validatedIn = synth;
    if (synth) settle(synth, this.scope.node.root);
    const report = this.judge(synth);
    const findings = allFindings(report);
    const placed = ({ construct }: Origin, text: string): string =>
      construct ? `${printable(construct)}: ${text}` : text;
    const lines = (level: Finding['level']): string[] =>
      findings
        .filter((finding) => finding.level === level)
        .map((finding) => placed(finding, `${finding.message} (${finding.rule})`));

    // The table is for a person who runs the app, not for every test that renders a chart.
    const summary = synth?.method === 'synth' ? formatSummary(report).join('\n') : '';
    this.printOnce([summary, ...lines('warning').map((line) => `podfit: warning: ${line}`)]);
    return [...report.errors.map((error) => placed(error, error.message)), ...lines('error')];
  }

  private printOnce(texts: readonly string[]): void {
    const fresh = texts.filter((text) => text !== '' && !this.printed.has(text));
    for (const text of fresh) this.printed.add(text);
    if (fresh.length > 0) console.warn(fresh.join('\n'));
  }
}
