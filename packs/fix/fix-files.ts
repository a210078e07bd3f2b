import { menderFor, reportOn, sizerFor } from '../../policies';
import { peekText } from '../../policies/kubernetes/field-reader';
import { withMend, type MendedReport } from '../../policies/fix/rows';
import { caveatsOn } from '../../policies/report/summary';
import { overlayObstacle } from '../../policies/rules/obstacles';
import type { Config } from '../../policies/settings/config';
import { flavorEdits } from '../../policies/sizing/edits';
import type { Sizing } from '../../policies/sizing/sizing';
import type { Inventory, PlacedWorkload } from '../../policies/workloads/inventory';
import type { Passage } from '../../policies/workloads/unrendered';
import type { Document, Part } from '../manifests/document';
import type { InputFile } from '../scan/files';
import { Overlays } from '../scan/unrendered/overlays';
import type { ScanOptions } from '../scan/options';
import { scan } from '../scan/scan';
import { FileEditor } from '../manifests/editing/file-editor';
import { fixDocument, leftAlone, type Done } from './fix-document';
import { applySplices, type Splice } from '../manifests/editing/splices';

export interface Fixed {
  readonly file: InputFile;
  /** The file's new text. Undefined where it stays as it is. */
  readonly text: string | undefined;
  readonly splices: readonly Splice[];
  readonly edited: number;
  /** It holds Kubernetes objects, or may, since it is broken. */
  readonly isManifest: boolean;
}

interface Editable extends Part {
  readonly items: readonly PlacedWorkload[];
  /** Kept only where ways out are taken. */
  readonly value: unknown;
}

interface Read {
  readonly file: InputFile;
  readonly documents: readonly Editable[];
  readonly isWhole: boolean;
  readonly isManifest: boolean;
}

/** Takes the ways out of `rules` and applies the flavors, in the files' text. Judges each workload as it then stands. */
export function fixFiles(
  paths: readonly string[],
  config: Config,
  options: ScanOptions,
  rules: readonly string[] = [],
): { files: Fixed[]; report: MendedReport } {
  const { inventory, reads } = readAll(paths, config, options, rules.length > 0);
  const sizingOf = sizerFor(inventory, config);
  const mendOf = rules.length > 0 ? menderFor(inventory, config, rules) : undefined;
  const outcomes = new Map<PlacedWorkload, Done>();
  const overlays = new Overlays();

  const files = reads.map(({ file, documents, isWhole, isManifest }): Fixed => {
    const { text = '' } = file.decoded ?? {};
    const editor = new FileEditor(text, file.source.isPipe);
    let around: readonly Passage[] | undefined;
    const doubtOn = (item: PlacedWorkload): string | undefined =>
      overlayObstacle(
        item,
        [...(item.place.passages ?? []), ...(around ??= overlays.passagesOf(file.source))],
        sizingOf,
      );
    // A broken file is left untouched.
    const done = (isWhole ? documents : []).flatMap((document) => {
      const wanted = document.items.map((item) => ({
        item,
        flavorEdits: flavorEdits(sizingOf(item)),
        mend: mendOf?.(item, document.value),
      }));
      const doubtful = wanted.flatMap((each) => {
        const isDue = each.flavorEdits.length > 0 || Boolean(each.mend?.taken.length);
        const reason = isDue ? doubtOn(each.item) : undefined;
        return reason === undefined ? [] : leftAlone(each, reason);
      });
      const left = new Set(doubtful.map(({ item }) => item));
      return [
        ...doubtful,
        ...fixDocument(
          editor,
          document,
          wanted.filter(({ item }) => !left.has(item)),
        ),
      ];
    });
    for (const each of done) if (each.mend ?? each.declined) outcomes.set(each.item, each);
    const edited = done.filter((each) => each.splices.length > 0);
    const splices = edited.flatMap((each) => each.splices);
    return {
      file,
      text: edited.length > 0 ? applySplices(text, splices) : undefined,
      splices,
      edited: edited.length,
      isManifest,
    };
  });
  return { files, report: reportAfter(inventory, config, outcomes) };
}

function readAll(
  paths: readonly string[],
  config: Config,
  options: ScanOptions,
  keepsValues: boolean,
): { inventory: Inventory; reads: Read[] } {
  const reads: Read[] = [];
  let documents: Editable[] = [];
  let isManifest = false;
  const inventory = scan(paths, config, options, {
    onDocument(document, items) {
      const { start, text, value } = document;
      if (items.length > 0) documents.push({ start, text, items, value: keepsValues ? value : undefined });
      isManifest ||= items.length > 0 || isObjectToApply(document);
    },
    onFile(file, isWhole) {
      reads.push({ file, documents, isWhole, isManifest: isManifest || !isWhole });
      [documents, isManifest] = [[], false];
    },
  });
  return { inventory, reads };
}

/** Mended workloads take the place of those that were read. One that could not be edited is judged as it is written. */
function reportAfter(inventory: Inventory, config: Config, outcomes: ReadonlyMap<PlacedWorkload, Done>): MendedReport {
  const { workloads } = inventory;
  const mends = workloads.map((item) => outcomes.get(item)?.mend);
  for (const [index, mend] of mends.entries()) if (mend) workloads[index] = mend.item;
  const report = reportOn(inventory, config, {
    applies: (item) => outcomes.get(item)?.declined === undefined,
    notesOn(sizing, item) {
      const { declined, needsRender } = outcomes.get(item) ?? {};
      if (declined === undefined) return caveatsOn(sizing);
      return [needsRender ? `${item.workload.title} is not edited: ${declined}.` : byHand(sizing, declined)];
    },
  });
  return {
    ...report,
    workloads: report.workloads.map((row, index) => (mends[index] ? withMend(row, mends[index]) : row)),
  };
}

function isObjectToApply({ value }: Document): boolean {
  return (
    peekText(value, 'kind') !== undefined && peekText(value, 'apiVersion')?.startsWith('kustomize.config.') === false
  );
}

function byHand(sizing: Sizing, reason: string): string {
  const steps = flavorEdits(sizing).map(({ path, value }) =>
    value === null ? `remove ${String(path.at(-1))}` : `set ${String(path.at(-1))}: "${value}"`,
  );
  return `${sizing.workload.title} is not edited: ${reason}. In its pod's annotations, ${steps.join(', ')}.`;
}
