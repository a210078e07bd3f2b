import { InputError } from '../../policies/util/input-error';
import { getValueAt, type JsonObject } from '../../policies/util/json';
import type { TargetSide } from '../../policies/diff/diff-targets';
import type { UnreadableDocument } from '../../policies/diff/side';
import type { Config } from '../../policies/settings/config';
import type { PlacedWorkload } from '../../policies/workloads/inventory';
import { tryParseValues } from '../manifests/files/ancestors';
import { splitDocuments } from '../manifests/documents';
import { checkInventory } from '../scan/scan';
import type { ReadTargetsOptions, TargetListener } from '../scan/target-inventory';
import { readTargets } from '../scan/targets';
import type { ScanOptions } from '../scan/options';

export interface DiffOptions extends ScanOptions {
  /** The paths that the cluster's objects were read from, in addition to those of the `clusterObjects` setting. */
  readonly clusterObjectPaths?: readonly string[];
}

/** Where one side of a diff lies. */
export interface RevisionLocation extends Omit<ReadTargetsOptions, 'createListener'> {
  readonly paths: readonly string[];
  /** A file's name in a form that is the same on both sides. */
  readonly localName?: (file: string) => string;
}

/** One side of a diff. Without `--render` it is one target, whose name is empty. */
export interface Revision {
  readonly targets: readonly TargetSide[];
  /** The real paths of the files that went into its renders. */
  readonly usedFiles: ReadonlySet<string>;
}

export async function readRevision(location: RevisionLocation, config: Config): Promise<Revision> {
  const localName = (file: string | undefined): string =>
    file === undefined ? '' : (location.localName?.(file) ?? file);
  const objects = new Map<PlacedWorkload, JsonObject>();
  const keep = ({ value }: { value: unknown }, items: readonly PlacedWorkload[]): void => {
    for (const item of items) objects.set(item, getValueAt(value, item.root) as JsonObject);
  };
  const brokenByTarget = new Map<string | undefined, UnreadableDocument[]>();
  const createListener = (target: string | undefined): TargetListener => {
    const broken: UnreadableDocument[] = [];
    brokenByTarget.set(target, broken);
    return {
      onObject: keep,
      onDocument: keep,
      onFile({ source, decoded }, isWhole) {
        for (const text of isWhole ? [] : findUnparsableDocuments(decoded?.text ?? ''))
          broken.push({ localFile: localName(source.name), text });
      },
    };
  };

  const read = await readTargets(location.paths, config, {
    ...location,
    allowsUnknown: true,
    createListener,
  });
  const targets = read.map(({ name, inventory, hasFailed }): TargetSide => {
    const report = checkInventory(inventory, config);
    const index = config.clusterObjects.including(inventory.clusterObjects, inventory.workloads);
    const members = inventory.workloads.flatMap((item, row) => {
      const [entry, object = {}] = [report.workloads[row], objects.get(item)];
      const admissionContext = index.findContext(item);
      return entry
        ? { entry, workload: item.workload, admissionContext, object, localFile: localName(entry.file) }
        : [];
    });
    return {
      name: name ?? '',
      hasFailed,
      report,
      workloads: members,
      unreadable: brokenByTarget.get(name) ?? [],
      localName,
    };
  });
  return { targets, usedFiles: new Set(read.flatMap(({ usedFiles }) => [...usedFiles])) };
}

/** A target may be on one side alone. One that is on neither is a slip, and would compare nothing. */
export async function assertTargetsExist(found: readonly TargetSide[], names: readonly string[]): Promise<void> {
  if (names.length === 0) return;
  const { matchesTargetName } = await import('../render/index.js');
  const unknown = names.find((asked) => !found.some(({ name }) => matchesTargetName(asked, name, process.cwd())));
  if (unknown !== undefined)
    throw new InputError(`Neither version has a target "${unknown}". To list the targets: podfit check . --render`);
}

/** A fault that lies in no one part is the whole file's. */
function findUnparsableDocuments(text: string): string[] {
  const parts = [...splitDocuments(text)].flatMap((part) => (tryParseValues(part.text) === undefined ? part.text : []));
  return parts.length > 0 ? parts : [text];
}
