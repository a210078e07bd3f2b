import { resolve } from 'node:path';
import { getOrCreate, groupBy } from '../../../policies/util/group-by';
import { formatPath, type Path } from '../../../policies/util/path';
import { listContainerResources } from '../../render/container-paths';
import type { DocumentField, ReleaseValues } from '../../render/location';
import type { LocatedEdit, SourceEditChoice } from './locate-edits';
import type { RenderedFix } from './rendered-fix';
import { describeObject, findRelease, type DeployedObject, type RenderSnapshot } from './snapshot';
import type { SourceEdit } from './source-files';

// One source field may reach many rendered ones: a base has several overlays, and a chart several releases. It may be
// edited only if all of them need the same change. This is worked out from the locations, before anything is rendered
// again, so that `check` can use it too.

/** A field of a rendered object, or a key of a release's values, that a source field sets. */
interface FieldUser {
  readonly object: DeployedObject;
  readonly release?: ReleaseValues;
  readonly path: Path;
}

/** Chooses, for each edit of the fixes, a source field that changes nothing else. */
export class SharedFields {
  private readonly workloadsByTarget: Map<string, DeployedObject[]>;
  private readonly targetsByFile = new Map<string, string[]>();
  /** For a target and a kind of field, such as `requests.cpu` of any container, the users of each source field. */
  private readonly indexes = new Map<string, Map<string, FieldUser[]>>();
  private readonly sharedDefaults = new Map<string, boolean>();

  constructor(
    { targets, objects }: RenderSnapshot,
    private readonly base: string,
    /** Says why an edit cannot be written, whoever else uses its field. */
    private readonly findSkipReason: (edit: SourceEdit) => string | undefined,
  ) {
    const workloads = objects.filter(({ items }) => items.length > 0);
    this.workloadsByTarget = groupBy(workloads, ({ target }) => target);
    for (const { name = '', usedFiles } of targets)
      for (const path of usedFiles) getOrCreate(this.targetsByFile, path, () => []).push(name);
  }

  /** Returns the source edits of each fix, or why it has none. */
  choose(located: ReadonlyMap<RenderedFix, readonly LocatedEdit[]>): Map<RenderedFix, SourceEdit[] | string> {
    const results = new Map<RenderedFix, SourceEdit[] | string>();
    // A skipped fix no longer wants its other edits either, which may rule out the fixes that share their fields.
    for (let pending = [...located], count = -1; pending.length !== count;) {
      count = pending.length;
      const wanted = new WantedEdits(pending.flatMap(([, edits]) => edits));
      for (const [fix, edits] of pending) {
        const chosen = edits.map((edit) => this.chooseField(edit, wanted));
        results.set(fix, chosen.find((each) => typeof each === 'string') ?? (chosen as SourceEdit[]));
      }
      pending = pending.filter(([fix]) => typeof results.get(fix) !== 'string');
    }
    return results;
  }

  private chooseField(edit: LocatedEdit, wanted: WantedEdits): SourceEdit | string {
    const sideEffect = findSideEffectInRelease(edit, wanted);
    if (sideEffect !== undefined) return sideEffect;
    // The default of a chart that other releases share comes last, unless a release without values needs it changed.
    const isLast = (choice: SourceEditChoice): number =>
      Number(choice.isChartDefault === true && !wanted.isOnlyChoice(choice) && this.isSharedDefault(choice.file));
    let firstReason: string | undefined;
    for (const choice of edit.choices.toSorted((a, b) => isLast(a) - isLast(b))) {
      const reason =
        this.findSkipReason(choice) ?? wanted.findDisagreement(edit, choice, () => this.listUsers(edit, choice));
      if (reason === undefined) return choice;
      firstReason ??= reason;
    }
    return firstReason ?? '';
  }

  private isSharedDefault(file: string): boolean {
    return getOrCreate(this.sharedDefaults, file, () => {
      const workloads = this.listTargetsUsing(file).flatMap((target) => this.workloadsByTarget.get(target) ?? []);
      const files = [...new Set(workloads.map(findRelease))].flatMap((release) => release?.defaultFiles ?? []);
      return files.indexOf(file) !== files.lastIndexOf(file);
    });
  }

  private listUsers({ path, helm }: LocatedEdit, choice: SourceEdit): FieldUser[] {
    // An overlay may reorder the containers, so each of them could hold the field.
    const blockLength = path.lastIndexOf('resources') + 1;
    const inContainer = typeof path[blockLength - 2] === 'number' ? path.slice(blockLength) : undefined;
    const listFields = (objects: readonly DeployedObject[]): UsedField[] =>
      helm?.key
        ? listValueSlots(objects, helm.key)
        : objects.flatMap((object) => listPlainFields(object, path, inContainer));
    const kind = JSON.stringify([helm?.key, helm?.key ? undefined : (inContainer ?? ['', ...path])]);
    return this.listTargetsUsing(choice.file).flatMap((target) => {
      const index = getOrCreate(this.indexes, `${target}\n${kind}`, () => {
        const fields = listFields(this.workloadsByTarget.get(target) ?? []);
        return groupBy(fields, ({ file, field }) => makeFieldKey({ file, ...field }));
      });
      return index.get(makeFieldKey(choice)) ?? [];
    });
  }

  private listTargetsUsing(file: string): string[] {
    return this.targetsByFile.get(resolve(this.base, file)) ?? [];
  }
}

type UsedField = FieldUser & { readonly file: string; readonly field: DocumentField };

/** The first workload of each release stands for it. */
function listValueSlots(objects: readonly DeployedObject[], key: Path): UsedField[] {
  return [...groupBy(objects, findRelease)].flatMap(
    ([release, [object]]) =>
      release?.listSlots(key).map(({ file, field }) => ({ object, release, path: key, file, field })) ?? [],
  );
}

function listPlainFields(object: DeployedObject, path: Path, inContainer: Path | undefined): UsedField[] {
  const paths = inContainer ? listContainerResources(object.value).map((block) => [...block, ...inContainer]) : [path];
  return paths.flatMap((each) => {
    const { file = '', field } = object.locate(each) ?? {};
    return field ? { object, path: each, file, field } : [];
  });
}

export function makeFieldKey({ file, start, path }: Pick<SourceEdit, 'file' | 'start' | 'path'>): string {
  return JSON.stringify([file, start, path]);
}

/** The edits of the fixes that are not skipped so far. */
class WantedEdits {
  private readonly byOwner: Map<DeployedObject | ReleaseValues, LocatedEdit[]>;
  private readonly onlyChoices: Set<string>;
  private readonly dissenters = new Map<string, FieldUser | null>();

  constructor(edits: readonly LocatedEdit[]) {
    this.byOwner = groupBy(edits, ({ helm, fix }) => helm?.release ?? fix.object);
    this.onlyChoices = new Set(edits.flatMap(({ choices }) => (choices.length === 1 ? choices.map(makeFieldKey) : [])));
  }

  isOnlyChoice(choice: SourceEdit): boolean {
    return this.onlyChoices.has(makeFieldKey(choice));
  }

  listFor({ object, release, path }: FieldUser): LocatedEdit[] {
    const name = formatPath(path);
    return (this.byOwner.get(release ?? object) ?? []).filter(
      (edit) => edit.fix.object.target === object.target && formatPath(edit.helm?.key ?? edit.path) === name,
    );
  }

  /** Names a user of the source field that wants no edit there, or another one. */
  findDisagreement(edit: LocatedEdit, choice: SourceEdit, listUsers: () => FieldUser[]): string | undefined {
    const disagrees = (user: FieldUser): boolean => {
      const own = this.listFor(user);
      return own.length === 0 || own.some(({ value }) => value !== edit.value);
    };
    const key = `${makeFieldKey(choice)} ${String(edit.value)}`;
    const user = getOrCreate(this.dissenters, key, () => listUsers().find(disagrees) ?? null);
    if (user === null) return undefined;
    const [own, other] = [edit.fix.object, user.object];
    if (this.listFor(user).length === 0) {
      const what = `${user.release ? 'the release that has ' : ''}${describeObject(other.value)}`;
      return `the edit would also change ${what} in ${other.target}`;
    }
    const names = [own, other].map(({ target, value }) =>
      own.target === other.target ? describeObject(value) : target,
    );
    return `${names.sort().join(' and ')} need different changes`;
  }
}

/** Within one release, a value may fill several containers, or an environment variable too. */
function findSideEffectInRelease({ helm, fix, value }: LocatedEdit, wanted: WantedEdits): string | undefined {
  const { release, key, users = [] } = helm ?? {};
  if (key === undefined) return undefined;
  const agreeing = wanted.listFor({ object: fix.object, release, path: key }).filter((each) => each.value === value);
  if (agreeing.length >= users.length) return undefined;
  const others = users.map(describeObject);
  for (const edit of agreeing) others.splice(Math.max(0, others.indexOf(describeObject(edit.fix.object.value))), 1);
  const [other = ''] = others;
  const what = other === describeObject(fix.object.value) ? 'another of its fields' : other;
  return `the value ${formatPath(key)} also sets ${what}, which needs no such change`;
}
