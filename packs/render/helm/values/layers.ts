import { join } from 'node:path';
import { InputError } from '../../../../policies/util/input-error';
import { getValueAt, isList, isObject } from '../../../../policies/util/json';
import { formatPath, type Path } from '../../../../policies/util/path';
import type { ManifestDocument } from '../../../manifests/document';
import { getFileType } from '../../../util/file-type';
import type { Locate, ReleaseValues, SourceLocation, ValueSlot } from '../../location';
import { createEmbeddedLocator, createLocator } from '../../objects';
import type { FileTree } from '../../tree';
import type { HelmParameter, HelmTemplateInput, InlineValues } from '../input';
import type { Chart } from '../pull';

/** A chart of the release. `scope` is the key under which it finds its values: empty, or the aliases of subcharts. */
export interface ScopedChart {
  readonly chart: Chart;
  readonly scope: Path;
  readonly isVendored: boolean;
}

/** One source of a release's values. The keys of `values` and `locate` start below `scope`. */
interface ValuesLayer {
  readonly scope: Path;
  readonly values: unknown;
  readonly locate: Locate | undefined;
  readonly isFile?: boolean;
  /** The layer is a chart's own values.yaml. */
  readonly isDefault?: boolean;
  /** Whether `fix` may write any key, only those that the layer has, or none. */
  readonly accepts: 'any' | 'existing' | 'none';
}

/** Lists a release's values in Helm's order: the defaults of subcharts and of the chart, the files, the parameters. */
export function listLayers(release: HelmTemplateInput, charts: readonly ScopedChart[], checkout: FileTree): Layers {
  const { chart, defaults, defaultsFiles = [], values = [], parameters = [] } = release;
  const readOwnFile = (tree: FileTree, path: string): ValuesLayer => {
    const isDefault = path === join(chart.folder, 'values.yaml');
    return { ...readFileLayer(tree, path), isDefault, accepts: isDefault && release.isVendored ? 'none' : 'any' };
  };
  const deepestFirst = charts.toSorted((a, b) => b.scope.length - a.scope.length);
  return new Layers([
    ...deepestFirst.flatMap((each) => (defaults && each.scope.length === 0 ? [] : readDefaults(each))),
    ...defaultsFiles.map((path) => readOwnFile(chart.tree, path)),
    ...values.flatMap((each) =>
      'inline' in each ? toInlineLayer(each, checkout) : 'path' in each ? readOwnFile(each.tree, each.path) : [],
    ),
    ...parameters.map(toParameterLayer),
  ]);
}

/** Knows which layer of a release sets a key, and in which layers it could be changed. */
export class Layers implements ReleaseValues {
  constructor(private readonly layers: readonly ValuesLayer[]) {}

  get defaultFiles(): string[] {
    return this.layers.flatMap(({ isDefault, locate }) => (isDefault ? (locate?.([])?.file ?? []) : []));
  }

  /** Returns the value that the chart gets for a key, as far as podfit can read the layers. */
  getValue(key: Path): unknown {
    const layer = this.layers.findLast((each) => setsKey(each, key));
    return layer && getValueAt(layer.values, key.slice(layer.scope.length));
  }

  /** Whether no values of the release itself set the key. */
  hasDefault(key: Path): boolean {
    return this.layers.every((each) => each.isDefault === true || !setsKey(each, key));
  }

  /** A subchart gets `global` from the charts above it, and the outermost one that sets a key wins. */
  resolveGlobal(key: Path): Path {
    const depth = key.indexOf('global');
    const outer = Array.from({ length: depth }, (_, index) => [...key.slice(0, index), ...key.slice(depth)]);
    return outer.find((each) => this.getValue(each) !== undefined) ?? key;
  }

  /** Finds where a key is written, or else the block that lacks it. It is undefined if that is not in the checkout. */
  locate(key: Path): SourceLocation | undefined {
    const layer = this.layers[this.findLayer(key)];
    return layer?.locate?.(key.slice(layer.scope.length));
  }

  locateRelease(): SourceLocation | undefined {
    return this.layers.findLast(({ accepts }) => accepts === 'any')?.locate?.([]);
  }

  /** After the layer that has the key come those that would override it. Absent inline values come last. */
  listSlots(key: Path): ValueSlot[] {
    const index = this.findLayer(key);
    // Helm replaces a list as a whole, so an item cannot be overridden by itself.
    const isInList = key.some((step) => typeof step === 'number');
    const above = this.layers.slice(index + 1).filter(({ accepts }) => accepts === 'any' && !isInList);
    const isUnused = ({ values, isFile }: ValuesLayer): number =>
      Number(!isFile && (!isObject(values) || Object.keys(values).length === 0));
    const ordered = [this.layers[index], ...above.reverse().sort((a, b) => isUnused(a) - isUnused(b))];
    return ordered.flatMap((layer) => {
      if (layer === undefined || layer.accepts === 'none' || !startsWith(key, layer.scope)) return [];
      const { file = '', line, field, helm, skipReason } = layer.locate?.(key.slice(layer.scope.length)) ?? {};
      // Another chart writes the release, and passes on one of its own values.
      if (helm?.key && helm.users?.length === 1 && skipReason === undefined) return helm.release.listSlots(helm.key);
      return field ? { file, line, field, isDefault: layer.isDefault === true } : [];
    });
  }

  private findLayer(key: Path): number {
    const index = this.layers.findLastIndex((each) => setsKey(each, key));
    const block = key.findLastIndex((step) => step === 'requests' || step === 'limits');
    if (index >= 0 || block <= 0) return index;
    return this.layers.findLastIndex((each) => each.accepts !== 'existing' && setsKey(each, key.slice(0, block)));
  }
}

export function startsWith(path: Path, prefix: Path): boolean {
  return prefix.every((step, index) => path[index] === step);
}

/** A list, a scalar or a null above the key decides it too, since it replaces all that lower layers have there. */
function setsKey({ scope, values }: ValuesLayer, key: Path): boolean {
  if (!startsWith(key, scope) || !isObject(values)) return false;
  let node: unknown = values;
  for (const step of key.slice(scope.length)) {
    if (isList(node) || !isObject(node)) break;
    node = node[step];
  }
  return node !== undefined;
}

function readDefaults({ chart: { tree, folder }, scope, isVendored }: ScopedChart): ValuesLayer[] {
  const path = join(folder, 'values.yaml');
  if (getFileType(path) !== 'file') return [];
  const layer = readFileLayer(tree, tree.resolve(folder, path));
  return [{ ...layer, scope, isDefault: true, accepts: isVendored ? 'none' : 'any' }];
}

function readFileLayer(tree: FileTree, path: string): Omit<ValuesLayer, 'accepts'> {
  const documents = tree.documents(path);
  if (documents.some((each) => each instanceof InputError)) return { scope: [], values: {}, locate: undefined };
  const first = (documents as ManifestDocument[]).find(({ value }) => value !== null);
  const document = first ?? { value: {}, start: 0, text: '', getLine: () => 1 };
  return { scope: [], values: document.value, locate: createLocator(tree, path, document), isFile: true };
}

function toInlineLayer({ inline, locate, isText, isClosed }: InlineValues, checkout: FileTree): ValuesLayer {
  const text = isText ? locate?.([]) : undefined;
  const own = text?.field ? createEmbeddedLocator(checkout, text) : locate;
  return { scope: [], values: inline, locate: own, accepts: isClosed ? 'existing' : 'any' };
}

/** A parameter sets one key and no other, so all of its name but the last step is the layer's scope. */
function toParameterLayer({ name, value, locate }: HelmParameter): ValuesLayer {
  const key = parseParameterName(name);
  const last = formatPath(key.slice(-1));
  const locateValue: Locate = (path) => (formatPath(path) === last ? locate?.() : undefined);
  return { scope: key.slice(0, -1), values: { [key.at(-1) ?? '']: value }, locate: locateValue, accepts: 'existing' };
}

function parseParameterName(name: string): Path {
  return [...name.matchAll(/\[(\d+)\]|(?:\\.|[^.[\\])+/g)].map(([step, index]) =>
    index === undefined ? step.replace(/\\(.)/g, '$1') : Number(index),
  );
}
