import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { getOrCreate } from '../../../../policies/util/group-by';
import { getValueAt, isObject, type JsonObject } from '../../../../policies/util/json';
import type { Path } from '../../../../policies/util/path';
import { getFileType } from '../../../util/file-type';
import { listContainerResources } from '../../container-paths';
import type { HelmSource } from '../../location';
import type { TemplateOutline } from '../lines';
import type { Chart } from '../pull';
import { startsWith, type Layers, type ScopedChart } from './layers';
import { isRelease } from './nested-releases';
import { createProbeTemplate, findValueUses, type ChartObject, type ValueUse } from './probe';
import { countMentions, listMentions, readFieldSource } from './read-template';

/** A rendered object, with its template and that template's chart if podfit can read them. */
export interface TracedObject extends ChartObject {
  readonly origin: { readonly chart: ScopedChart; readonly readTemplate: () => TemplateOutline } | undefined;
}

/** The value that fills a field. */
export type ValueTrace = Required<Pick<HelmSource, 'key' | 'users'>> &
  Pick<HelmSource, 'isComputed' | 'replacesDefaults'>;

/**
 * Finds the key of a release's values that fills a container's requests or limits. The template's text answers for
 * most charts, at no cost. For the others, a probe must run first, which renders the release again (probe.ts).
 */
export class ValueTracer {
  private readonly mentions = new Map<string, Path[]>();
  private readonly blocks = new Map<TracedObject, Map<string, ValueTrace | 'literal' | undefined>>();
  private quantityUses: readonly ValueUse[] = [];
  private blockUses: readonly ValueUse[] = [];
  private emptyBlockUses: readonly ValueUse[] = [];
  private readonly unanswered: [TracedObject, Path][] = [];
  private probing: Promise<void> | undefined;

  constructor(
    private readonly objects: readonly TracedObject[],
    private readonly getLayers: () => Layers,
    private readonly renderProbe: (template: string) => Promise<ChartObject[]>,
  ) {}

  /**
   * `path` is at or below a `resources` key, where it need not exist, or is a scalar in the values of a nested release.
   * The result is undefined if podfit cannot tell.
   */
  trace(object: TracedObject, path: Path): ValueTrace | 'literal' | undefined {
    if (isRelease(object.value)) return this.readProbes(object.value, path);
    // Most templates take the whole block from one value, which then answers for all of its fields.
    const block = toBlockPath(path);
    const blocks = getOrCreate(this.blocks, object, () => new Map());
    const whole = getOrCreate(blocks, block.join(), () => this.readTemplate(object, block));
    if (typeof whole === 'object') return { ...whole, key: [...whole.key, ...path.slice(block.length)] };
    return whole ?? this.readTemplate(object, path) ?? this.readProbes(object.value, path);
  }

  /** Returns a function that runs the probes which a field needs, unless the release has had its probes already. */
  offerProbe(object: TracedObject, path: Path): (() => Promise<void>) | undefined {
    if (this.probing) return undefined;
    return () => {
      this.unanswered.push([object, path]);
      // The probes start a moment later, so that they serve all the fields that are asked about together.
      return (this.probing ??= Promise.resolve().then(() => this.runProbes()));
    };
  }

  private async runProbes(): Promise<void> {
    const layers = this.getLayers();
    const run = async (fillsEmpty: boolean): Promise<ValueUse[]> => {
      const uses = findValueUses(this.objects, await this.renderProbe(createProbeTemplate(fillsEmpty)));
      return uses.map((use) => ({ ...use, key: layers.resolveGlobal(use.key) }));
    };
    if (this.unanswered.some(([{ value }, path]) => hasQuantities(getValueAt(value, toBlockPath(path))))) {
      this.quantityUses = await run(false);
      this.blockUses = toBlockUses(this.quantityUses);
    }
    if (this.unanswered.some(([{ value }, path]) => !isRelease(value) && !this.readProbes(value, path)))
      this.emptyBlockUses = toBlockUses(await run(true)).filter(({ key }) => !hasQuantities(layers.getValue(key)));
  }

  private readTemplate(object: TracedObject, path: Path): ValueTrace | 'literal' | undefined {
    const { origin, value, source } = object;
    const answer = origin && readFieldSource(origin.readTemplate(), value, path);
    if (answer?.type !== 'value' || origin === undefined) return answer?.type === 'literal' ? 'literal' : undefined;
    // If other lines name the key, only a probe shows what else it fills. All charts of a release see `global`.
    const mentions = this.listMentions(origin.chart.chart);
    if (answer.key[0] === 'global' || countMentions(mentions, answer.key) !== answer.mentions) return undefined;
    const key = [...origin.chart.scope, ...answer.key];
    if (!holdsSameQuantities(getValueAt(value, path), (rest) => this.getLayers().getValue([...key, ...rest])))
      return undefined;
    if (!origin.readTemplate().hasLoop) return { key, users: [value] };
    // A `range` repeats the same lines for several objects or containers.
    const rest = path.slice(toBlockPath(path).length);
    const fills = (other: JsonObject, block: Path): boolean => {
      const its = readFieldSource(origin.readTemplate(), other, [...block, ...rest]);
      return its?.type === 'value' && isSamePath(its.key, answer.key);
    };
    const others = this.objects.flatMap((each) =>
      (each.source === source ? listContainerResources(each.value) : [])
        .filter((block) => (each !== object || !startsWith(path, block)) && fills(each.value, block))
        .map(() => each.value),
    );
    return { key, users: [value, ...others] };
  }

  private readProbes(object: JsonObject, path: Path): ValueTrace | undefined {
    const find = (uses: readonly ValueUse[], own: Path): ValueTrace | undefined =>
      uses
        .filter((use) => use.object === object && isSamePath(use.path, own))
        .map(({ key, isComputed }) => ({
          key: [...key, ...path.slice(own.length)],
          users: uses.filter((use) => isSamePath(use.key, key)).map((use) => use.object),
          isComputed,
        }))
        // Where a chart merges shared defaults with a workload's own block, the latter has fewer users.
        .sort((a, b) => a.users.length - b.users.length)[0];
    const rendered = getValueAt(object, path);
    // A map, or a field that the block lacks, has the key of its block and then its own steps.
    const found =
      rendered == null || isObject(rendered) ? find(this.blockUses, toBlockPath(path)) : find(this.quantityUses, path);
    const empty = found ? undefined : find(this.emptyBlockUses, toBlockPath(path));
    return empty ? { ...empty, replacesDefaults: true } : found;
  }

  private listMentions({ tree, folder }: Chart): Path[] {
    const templates = join(folder, 'templates');
    const mentions =
      this.mentions.get(folder) ??
      (getFileType(templates) === 'folder' ? tree.walk(templates) : [])
        .filter(({ isFolder, relativePath }) => !isFolder && !relativePath.endsWith('NOTES.txt'))
        .flatMap(({ path }) => listMentions(readFileSync(path, 'utf8')));
    this.mentions.set(folder, mentions);
    return mentions;
  }
}

/** Cuts a path after its last `resources`. */
function toBlockPath(path: Path): Path {
  return path.slice(0, path.lastIndexOf('resources') + 1);
}

/** If `resources.limits.cpu` comes from `api.size.limits.cpu`, the chart takes the whole block from `api.size`. */
function toBlockUses(uses: readonly ValueUse[]): ValueUse[] {
  const blocks = uses.flatMap(({ object, path, key }) => {
    const isCopied = path.at(-3) === 'resources' && key.length > 2 && startsWith(key.slice(-2), path.slice(-2));
    return isCopied ? { object, path: path.slice(0, -2), key: key.slice(0, -2) } : [];
  });
  const isSame = (a: ValueUse, b: ValueUse): boolean =>
    a.object === b.object && isSamePath(a.path, b.path) && isSamePath(a.key, b.key);
  return blocks.filter((use, index) => blocks.findIndex((other) => isSame(use, other)) === index);
}

function holdsSameQuantities(rendered: unknown, getValue: (rest: Path) => unknown, rest: Path = []): boolean {
  if (isObject(rendered))
    return Object.entries(rendered).every(([key, inner]) => holdsSameQuantities(inner, getValue, [...rest, key]));
  const written = getValue(rest);
  return rendered == null ? !hasQuantities(written) : isSameScalar(written, rendered);
}

function isSameScalar(a: unknown, b: unknown): boolean {
  return JSON.stringify(a ?? null).replaceAll('"', '') === JSON.stringify(b ?? null).replaceAll('"', '');
}

function hasQuantities(value: unknown): boolean {
  return /\d/.test(JSON.stringify(value ?? null));
}

function isSamePath(a: Path, b: Path): boolean {
  return a.length === b.length && startsWith(a, b);
}
