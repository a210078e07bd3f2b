import { realpathSync } from 'node:fs';
import { InputError } from '../../policies/util/input-error';
import type { DiffInput, TargetSide } from '../../policies/diff/side';
import { listMissingPrefixes } from '../../policies/report/missing-prefixes';
import type { Config } from '../../policies/settings/config';
import type { RenderedObject } from '../render/rendering';
import { checkInventory } from '../scan/scan';
import type { FixMarks, ReadTargetsOptions } from '../scan/target-inventory';
import { readTargets } from '../scan/targets';
import type { ScanOptions } from '../scan/options';
import { InputReader } from './inputs';
import type { PinnedRevisions } from './pinned-revisions';
import { TargetRecorder } from './target-recorder';

export interface DiffOptions extends ScanOptions {
  /** The paths that the cluster's objects were read from, in addition to those of the `clusterObjects` setting. */
  readonly clusterObjectPaths?: readonly string[];
  /** For the working tree, which is where `podfit fix` would run. */
  readonly prepareFixMarks?: (paths: readonly string[], config: Config, options: ScanOptions) => Promise<FixMarks>;
}

/** Where one side of a diff lies. */
export interface RevisionLocation extends Omit<ReadTargetsOptions, 'createListener'> {
  readonly paths: readonly string[];
  /** A file's name in a form that is the same on both sides. */
  readonly localName?: (file: string) => string;
  readonly pinned?: PinnedRevisions;
  readonly fixMarks?: FixMarks;
}

/** One side of a diff. Without `--render` it is one target, whose name is empty. */
export interface Revision {
  readonly targets: readonly TargetSide[];
  /** The real paths of the files that went into its renders. */
  readonly usedFiles: ReadonlySet<string>;
  /** Returns the targets without the marks `[fix]` that `podfit fix` would not honour. This plans every fix. */
  readonly verifyFixMarks?: () => TargetSide[];
}

/** How to read the two sides. Each function may be called more than once, and the new side is read first. */
export interface SideReaders {
  readonly readAfter: (pinned: PinnedRevisions | undefined) => Promise<Revision>;
  readonly readBefore: (pinned: PinnedRevisions | undefined, after: Revision) => Promise<Revision>;
}

export async function readRevision(location: RevisionLocation, config: Config): Promise<Revision> {
  const localName = (file: string | undefined): string =>
    file === undefined ? '' : (location.localName?.(file) ?? file);
  const recorders = new Map<string | undefined, TargetRecorder>();
  const getRecorder = (target: string | undefined): TargetRecorder => {
    const recorder = recorders.get(target) ?? new TargetRecorder(localName);
    recorders.set(target, recorder);
    return recorder;
  };
  const read = await readTargets(location.paths, config, {
    ...location,
    allowsUnknown: true,
    createListener: location.fixMarks?.listen(getRecorder) ?? getRecorder,
  });

  const reader = new InputReader(realpathSync.native(location.base ?? '.'), localName, location.pinned);
  const targets = read.map(
    ({ name, inventory, hasFailed, isDeclared = false, usedFiles, renders = [] }): TargetSide => {
      const { objects, unreadable, files, findOthers } = getRecorder(name);
      const report = checkInventory(inventory, config);
      const inputsByRender = new Map(renders.map((render) => [render, reader.fromRender(render)]));
      const inputsByObject = new Map<RenderedObject | undefined, DiffInput>(
        [...inputsByRender].flatMap(([{ rendering }, input]) =>
          rendering.objects.map((each) => [each, input] as const),
        ),
      );
      const index = config.clusterObjects.including(inventory.clusterObjects, inventory.workloads);
      const workloads = inventory.workloads.flatMap((item, row) => {
        const [entry, { object = {}, rendered } = {}] = [report.workloads[row], objects.get(item)];
        if (entry === undefined) return [];
        const [admissionContext, input] = [index.findContext(item), inputsByObject.get(rendered)];
        return { entry, workload: item.workload, admissionContext, object, localFile: localName(entry.file), input };
      });
      return {
        name: name ?? '',
        hasFailed,
        isDeclared,
        usedFiles: [...usedFiles].map((path) => reader.toLocalName(path)),
        plainFiles: files.map(localName),
        report: {
          ...report,
          errors: reader.addDigests(report, inputsByRender),
          missingPrefixes: listMissingPrefixes(inventory.unsizedInputs),
        },
        inputs: [
          ...inputsByRender.values(),
          ...reader.fromOpaqueObjects(inventory, findOthers),
          ...reader.fromUnrendered(inventory, report, files),
        ],
        workloads,
        unreadable,
        localName,
      };
    },
  );
  const { fixMarks } = location;
  const verifyFixMarks = (): TargetSide[] => {
    const rows = targets.flatMap(({ report }) => report.workloads);
    const verified = new Map(fixMarks?.apply(read, rows).map((row, index) => [rows[index], row]));
    return targets.map((target) => ({
      ...target,
      workloads: target.workloads.map((each) => ({ ...each, entry: verified.get(each.entry) ?? each.entry })),
    }));
  };
  return {
    targets,
    usedFiles: new Set(read.flatMap(({ usedFiles }) => [...usedFiles])),
    verifyFixMarks: fixMarks && verifyFixMarks,
  };
}

/** A target may be on one side alone. One that is on neither is a typo, and would compare nothing. */
export async function assertTargetsExist(found: readonly TargetSide[], names: readonly string[]): Promise<void> {
  if (names.length === 0) return;
  const { matchesTargetName } = await import('../render/index.js');
  const unknown = names.find((asked) => !found.some(({ name }) => matchesTargetName(asked, name, process.cwd())));
  if (unknown !== undefined)
    throw new InputError(`Neither version has a target "${unknown}". podfit check with --render lists the targets.`);
}
