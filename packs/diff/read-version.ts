import { InputError } from '../../policies/util/input-error';
import { valueAt, type JsonObject } from '../../policies/util/json';
import type { TargetSide } from '../../policies/diff/diff-targets';
import type { Broken } from '../../policies/diff/side';
import type { Config } from '../../policies/settings/config';
import type { PlacedWorkload } from '../../policies/workloads/inventory';
import { valuesIn } from '../manifests/files/ancestors';
import { partsOf } from '../manifests/documents';
import { checkAll } from '../scan/scan';
import type { Reading, TargetOnlooker } from '../scan/target-inventory';
import { readTargets } from '../scan/targets';
import type { ScanOptions } from '../scan/options';

export interface DiffOptions extends ScanOptions {
  /** The paths that the cluster's objects were read from, in addition to those of the `clusterObjects` setting. */
  readonly clusterObjectPaths?: readonly string[];
}

/** Where one side of a diff lies. */
export interface Whereabouts extends Omit<Reading, 'onlookerFor'> {
  readonly paths: readonly string[];
  /** A file's name in a form that is the same on both sides. */
  readonly localName?: (file: string) => string;
}

/** One side of a diff. Without `--render` it is one target, whose name is empty. */
export interface Version {
  readonly targets: readonly TargetSide[];
  /** The real paths of the files that went into its renders. */
  readonly uses: ReadonlySet<string>;
}

export async function readVersion(where: Whereabouts, config: Config): Promise<Version> {
  const localName = (file: string | undefined): string => (file === undefined ? '' : (where.localName?.(file) ?? file));
  const objects = new Map<PlacedWorkload, JsonObject>();
  const keep = ({ value }: { value: unknown }, items: readonly PlacedWorkload[]): void => {
    for (const item of items) objects.set(item, valueAt(value, item.root) as JsonObject);
  };
  const brokenByTarget = new Map<string | undefined, Broken[]>();
  const onlookerFor = (target: string | undefined): TargetOnlooker => {
    const broken: Broken[] = [];
    brokenByTarget.set(target, broken);
    return {
      onObject: keep,
      onDocument: keep,
      onFile({ source, decoded }, isWhole) {
        for (const text of isWhole ? [] : brokenParts(decoded?.text ?? ''))
          broken.push({ localFile: localName(source.name), text });
      },
    };
  };

  const read = await readTargets(where.paths, config, {
    ...where,
    allowsUnknown: true,
    onlookerFor,
  });
  const targets = read.map(({ name, inventory, hasFailed }): TargetSide => {
    const report = checkAll(inventory, config);
    const index = config.clusterObjects.including(inventory.clusterObjects, inventory.workloads);
    const members = inventory.workloads.flatMap((item, row) => {
      const [entry, object = {}] = [report.workloads[row], objects.get(item)];
      const surroundings = index.around(item);
      return entry ? { entry, workload: item.workload, surroundings, object, localFile: localName(entry.file) } : [];
    });
    return { name: name ?? '', hasFailed, report, members, broken: brokenByTarget.get(name) ?? [], localName };
  });
  return { targets, uses: new Set(read.flatMap(({ uses }) => [...uses])) };
}

/** A target may be on one side alone. One that is on neither is a slip, and would compare nothing. */
export async function refuseUnknownTargets(found: readonly TargetSide[], names: readonly string[]): Promise<void> {
  if (names.length === 0) return;
  const { isNameOf } = await import('../render/index.js');
  const unknown = names.find((asked) => !found.some(({ name }) => isNameOf(asked, name, process.cwd())));
  if (unknown !== undefined)
    throw new InputError(`Neither version has a target "${unknown}". To list the targets: podfit check . --render`);
}

/** A fault that lies in no one part is the whole file's. */
function brokenParts(text: string): string[] {
  const parts = [...partsOf(text)].flatMap((part) => (valuesIn(part.text) === undefined ? part.text : []));
  return parts.length > 0 ? parts : [text];
}
