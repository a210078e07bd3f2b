import { groupBy } from '../util/group-by';
import { changesAutoscaler, isLiteralPattern, type OverlayChange, type UnrenderedSource } from './unrendered';

type Rename = Extract<OverlayChange, { field: 'name' }>;

const ANY_OBJECT = '';
const MAX_REORDERED_RENAMES = 4;

/**
 * The changes of one unrendered source, arranged so that a workload finds its own without a look at the others. An
 * overlay with a patch for each of its workloads would otherwise take quadratic time.
 */
export class OverlayIndex {
  private static readonly bySource = new WeakMap<UnrenderedSource, OverlayIndex>();

  readonly renames: readonly Rename[];
  /** Whether any change sets the namespace of any object. */
  readonly movesObjects: boolean;
  /** The namespace that the source gives to all its objects, if it states one. */
  readonly namespace: string | undefined;
  readonly changesAutoscalers: boolean;
  private readonly changes: readonly OverlayChange[];
  private readonly labelKeys: readonly string[];
  private readonly positionsByKey: ReadonlyMap<string, readonly number[]>;

  static for(source: UnrenderedSource): OverlayIndex {
    const index = this.bySource.get(source) ?? new OverlayIndex(source.changes);
    this.bySource.set(source, index);
    return index;
  }

  private constructor(changes: readonly OverlayChange[]) {
    const moves = changes.filter((change) => change.field === 'namespace');
    this.changes = changes;
    this.renames = changes.filter((change) => change.field === 'name');
    this.changesAutoscalers = changes.some(changesAutoscaler);
    this.movesObjects = moves.length > 0;
    this.namespace = moves.findLast(({ target, value }) => target === undefined && value !== undefined)?.value;
    const keys = changes.map(getKey);
    this.positionsByKey = groupBy(changes.keys(), (position) => keys[position] ?? ANY_OBJECT);
    this.labelKeys = keys.filter((key) => key.includes('='));
  }

  /**
   * Lists, in their order, the changes that may select an object with one of these names and some of these labels, or
   * any if none are given. The caller must still test each change's whole target.
   */
  findCandidates(names: readonly string[], labels = this.labelKeys): OverlayChange[] {
    return [...new Set([ANY_OBJECT, ...names, ...labels])]
      .flatMap((key) => this.positionsByKey.get(key) ?? [])
      .sort((a, b) => a - b)
      .flatMap((position) => this.changes[position] ?? []);
  }
}

export function listLabels(labels: Readonly<Record<string, unknown>>): string[] {
  return Object.entries(labels).map(([key, value]) => `${key}=${String(value)}`);
}

/** Returns a name or a label that every object must have for the change to select it. */
function getKey({ target }: OverlayChange): string {
  if (target?.name !== undefined && isLiteralPattern(target.name)) return target.name;
  return listLabels(target?.labels ?? {})[0] ?? ANY_OBJECT;
}

/**
 * Lists the names that an object may have on its way through the overlays. A patch may use any of them. Components make
 * the order of the renames hard to know, so the last few are tried in every order.
 */
export function listPossibleNames(name: string, renames: readonly Rename[]): string[] {
  const next = renames.length > MAX_REORDERED_RENAMES ? renames.slice(0, 1) : renames;
  return [
    name,
    ...next.flatMap(({ prefix, suffix }, index) =>
      listPossibleNames(prefix + name + suffix, renames.toSpliced(index, 1)),
    ),
  ];
}
