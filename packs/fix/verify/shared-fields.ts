import { resolve } from 'node:path';
import { groupBy } from '../../../policies/util/group-by';
import { formatPath, type Path } from '../../../policies/util/path';
import { listContainerResources } from '../../render/container-paths';
import type { FieldRef, ReleaseValues } from '../../render/location';
import { getDefinitionKey, type LocatedEdit, type SourceEditChoice } from './locate-edits';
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
  private readonly users = new Map<string, FieldUser[]>();
  private readonly workloadsByTarget: Map<string, DeployedObject[]>;
  private readonly releases = new Map<DeployedObject, ReleaseValues | undefined>();

  constructor(
    private readonly snapshot: RenderSnapshot,
    private readonly base: string,
    /** Says why an edit cannot be written, whoever else uses its field. */
    private readonly findSkipReason: (edit: SourceEdit) => string | undefined,
  ) {
    const workloads = snapshot.objects.filter(({ items }) => items.length > 0);
    this.workloadsByTarget = groupBy(workloads, ({ target }) => target);
  }

  /** Returns the source edits of each fix, or why it has none. */
  choose(located: ReadonlyMap<RenderedFix, readonly LocatedEdit[]>): Map<RenderedFix, SourceEdit[] | string> {
    const results = new Map<RenderedFix, SourceEdit[] | string>();
    // A skipped fix no longer wants its other edits either, which may rule out the fixes that share their fields.
    for (let pending = [...located], count = -1; pending.length !== count;) {
      count = pending.length;
      const all = pending.flatMap(([, edits]) => edits);
      const byTarget = groupBy(all, ({ fix }) => fix.object.target);
      const needed = new Set(all.flatMap(({ choices }) => (choices.length === 1 ? choices.map(makeFieldKey) : [])));
      for (const [fix, edits] of pending) {
        const chosen = edits.map((edit) => this.chooseField(edit, byTarget, needed));
        results.set(fix, chosen.find((each) => typeof each === 'string') ?? (chosen as SourceEdit[]));
      }
      pending = pending.filter(([fix]) => typeof results.get(fix) !== 'string');
    }
    return results;
  }

  private chooseField(edit: LocatedEdit, wanted: WantedEdits, needed: ReadonlySet<string>): SourceEdit | string {
    const sideEffect = findSideEffectInRelease(edit, wanted);
    if (sideEffect !== undefined) return sideEffect;
    // The default of a chart that other releases share comes last, unless a release without values needs it changed.
    const isLast = (choice: SourceEditChoice): number =>
      Number(choice.isChartDefault === true && !needed.has(makeFieldKey(choice)) && this.isSharedDefault(choice.file));
    let firstReason: string | undefined;
    for (const choice of edit.choices.toSorted((a, b) => isLast(a) - isLast(b))) {
      const reason = this.findSkipReason(choice) ?? findDisagreement(edit, this.listUsers(edit, choice), wanted);
      if (reason === undefined) return choice;
      firstReason ??= reason;
    }
    return firstReason ?? '';
  }

  private isSharedDefault(file: string): boolean {
    const releases = new Set(this.listWorkloadsUsing(file).map((object) => this.getRelease(object)));
    return [...releases].flatMap((release) => release?.defaultFiles.filter((each) => each === file) ?? []).length > 1;
  }

  private listUsers(edit: LocatedEdit, choice: SourceEdit): FieldUser[] {
    const key = makeFieldKey(choice);
    const users = this.users.get(key) ?? this.findUsers(edit, choice);
    this.users.set(key, users);
    return users;
  }

  private findUsers({ fix, path, helm }: LocatedEdit, choice: SourceEdit): FieldUser[] {
    const isChosen = ({ file, field }: { file?: string; field?: FieldRef } = {}): boolean =>
      file === choice.file && field !== undefined && makeFieldKey({ file, ...field }) === makeFieldKey(choice);
    const workloads = this.listWorkloadsUsing(choice.file);
    const key = helm?.key;
    if (key !== undefined) {
      return [...groupBy(workloads, (object) => this.getRelease(object))].flatMap(([release, objects]) =>
        release?.listSlots(key).some(isChosen) ? objects.map((object) => ({ object, release, path: key })) : [],
      );
    }
    // A patch may reach any workload, and a definition only the workloads that are built from it.
    const isInDefinition = fix.object.locate([])?.file === choice.file;
    const blockLength = path.lastIndexOf('resources') + 1;
    const isInContainer = blockLength > 0 && typeof path[blockLength - 2] === 'number';
    return workloads
      .filter((object) => !isInDefinition || getDefinitionKey(object) === getDefinitionKey(fix.object))
      .flatMap((object) => {
        const blocks = isInContainer ? listContainerResources(object.value) : [path.slice(0, blockLength)];
        const paths = blocks.map((block) => [...block, ...path.slice(blockLength)]);
        return paths.filter((each) => isChosen(object.locate(each))).map((each) => ({ object, path: each }));
      });
  }

  private listWorkloadsUsing(file: string): DeployedObject[] {
    const path = resolve(this.base, file);
    return this.snapshot.targets.flatMap(({ name = '', usedFiles }) =>
      usedFiles.has(path) ? (this.workloadsByTarget.get(name) ?? []) : [],
    );
  }

  private getRelease(object: DeployedObject): ReleaseValues | undefined {
    if (!this.releases.has(object)) this.releases.set(object, findRelease(object));
    return this.releases.get(object);
  }
}

/** The edits of the fixes that are not skipped so far, by target. */
type WantedEdits = ReadonlyMap<string, readonly LocatedEdit[]>;

export function makeFieldKey({ file, start, path }: Pick<SourceEdit, 'file' | 'start' | 'path'>): string {
  return JSON.stringify([file, start, path]);
}

function listEditsOf({ object, release, path }: FieldUser, wanted: WantedEdits): LocatedEdit[] {
  const name = formatPath(path);
  return (wanted.get(object.target) ?? []).filter((edit) =>
    release
      ? edit.helm?.release === release && formatPath(edit.helm.key ?? []) === name
      : edit.fix.object === object && formatPath(edit.path) === name,
  );
}

function findDisagreement(edit: LocatedEdit, users: readonly FieldUser[], wanted: WantedEdits): string | undefined {
  for (const user of users) {
    const [own, { target }] = [listEditsOf(user, wanted), user.object];
    if (own.length === 0) return `the edit would also change ${describeObject(user.object.value)} in ${target}`;
    if (own.every(({ value }) => value === edit.value)) continue;
    const { object } = edit.fix;
    const names = target === object.target ? [object, user.object].map(({ value }) => describeObject(value)) : [];
    return `${(names.length > 0 ? names : [object.target, target]).sort().join(' and ')} need different changes`;
  }
  return undefined;
}

/** Within one release, a value may fill several containers, or an environment variable too. */
function findSideEffectInRelease({ helm, fix, value }: LocatedEdit, wanted: WantedEdits): string | undefined {
  const { release, key, users = [] } = helm ?? {};
  if (key === undefined) return undefined;
  const agreeing = listEditsOf({ object: fix.object, release, path: key }, wanted).filter(
    (each) => each.value === value,
  );
  if (agreeing.length >= users.length) return undefined;
  const others = users.map(describeObject);
  for (const edit of agreeing) others.splice(Math.max(0, others.indexOf(describeObject(edit.fix.object.value))), 1);
  const [other = ''] = others;
  const what = other === describeObject(fix.object.value) ? 'another of its fields' : other;
  return `the value ${formatPath(key)} also sets ${what}, which needs no such change`;
}
