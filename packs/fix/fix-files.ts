import { createFixer, buildReport } from '../../policies';
import { peekText } from '../../policies/kubernetes/field-reader';
import { addFixToRow, type FixReport } from '../../policies/fix/fix-report';
import { skipFlavor, skipSuggestions, type WorkloadFix } from '../../policies/fix/workload-fix';
import { listSizingCaveats } from '../../policies/report/summary';
import type { Config } from '../../policies/settings/config';
import type { Inventory, PlacedWorkload } from '../../policies/workloads/inventory';
import type { ManifestDocument, DocumentText } from '../manifests/document';
import type { InputFile } from '../scan/files';
import type { ScanOptions } from '../scan/options';
import { scan } from '../scan/scan';
import { FileEditor } from '../manifests/editing/file-editor';
import { fixDocument } from './fix-document';
import { UnrenderedSkipReasons } from './skip-unrendered';
import { applySplices, type Splice } from '../manifests/editing/splices';

export interface FixedFile {
  readonly file: InputFile;
  /** The file's new text, or undefined if it is unchanged. */
  readonly text: string | undefined;
  readonly splices: readonly Splice[];
  /** The number of workloads that were edited. */
  readonly edited: number;
  /** Whether the file holds Kubernetes objects. A file that does not parse might, so it counts too. */
  readonly isManifest: boolean;
}

export interface FixedFiles {
  readonly files: FixedFile[];
  readonly report: FixReport;
  /** Reports again, with the workloads of files that could not be written as they still are. */
  readonly reportWithout: (unwritten: ReadonlySet<string | undefined>) => FixReport;
}

interface WorkloadDocument extends DocumentText {
  readonly items: readonly PlacedWorkload[];
  /** The parsed document. To save memory, it is kept only when suggestions are to be applied. */
  readonly value: unknown;
}

interface ScannedFile {
  readonly file: InputFile;
  readonly documents: readonly WorkloadDocument[];
  /** Whether every document of the file could be read. */
  readonly isWhole: boolean;
  readonly isManifest: boolean;
}

/**
 * `podfit fix` without `--render`. Applies the suggestions of `rules` and the flavors to the text of the files, and
 * reports on each workload as it is afterwards. Nothing is written to disk.
 */
export function fixFiles(
  paths: readonly string[],
  config: Config,
  options: ScanOptions & { readonly write?: boolean },
  rules: readonly string[] = [],
): FixedFiles {
  const { inventory, scannedFiles } = scanFiles(paths, config, options, rules.length > 0);
  const planFix = createFixer(inventory, config, rules);
  const fixes = new Map<PlacedWorkload, WorkloadFix>();
  const reasons = new UnrenderedSkipReasons(inventory, config);

  const files = scannedFiles.map(({ file, documents, isWhole, isManifest }): FixedFile => {
    const { text = '' } = file.decoded ?? {};
    const editor = new FileEditor(text, file.source.isPipe);
    const skipIfUnsafe = (planned: WorkloadFix): WorkloadFix => {
      const isInPlace = options.write === true && planned.applied.length > 0;
      const generated = isInPlace ? reasons.explainCommittedOutput(file.source, text) : undefined;
      const fix = generated === undefined ? planned : skipSuggestions(planned, generated);
      if (fix.flavorEdits.length === 0 && fix.applied.length === 0) return fix;
      // The flavor could be wrong, so no advice tells the user to write it by hand.
      const skipReason = reasons.explainOverlay(fix.item, file.source);
      return skipReason === undefined ? fix : skipFlavor(fix, skipReason);
    };
    // A file with a broken document is left untouched.
    const results = (isWhole ? documents : []).flatMap((document) => {
      const planned = document.items.map((item) => skipIfUnsafe(planFix(item, document.value)));
      return fixDocument(editor, document, planned);
    });
    for (const { fix } of results) fixes.set(fix.item, fix);
    const edited = results.filter(({ splices }) => splices.length > 0);
    const splices = edited.flatMap((result) => result.splices);
    return {
      file,
      text: edited.length > 0 ? applySplices(text, splices) : undefined,
      splices,
      edited: edited.length,
      isManifest,
    };
  });
  const items = [...inventory.workloads];
  const reportWithout: FixedFiles['reportWithout'] = (unwritten) => {
    const results = items.map((item) => {
      const fix = fixes.get(item);
      return fix && unwritten.has(item.place.file) ? skipFlavor(fix, 'its file could not be written') : fix;
    });
    return reportAfterFixes(inventory, config, results);
  };
  return { files, report: reportWithout(new Set()), reportWithout };
}

function scanFiles(
  paths: readonly string[],
  config: Config,
  options: ScanOptions,
  keepValues: boolean,
): { inventory: Inventory; scannedFiles: ScannedFile[] } {
  const scannedFiles: ScannedFile[] = [];
  let documents: WorkloadDocument[] = [];
  let isManifest = false;
  const inventory = scan(paths, config, options, {
    onDocument(document, items) {
      const { start, text, value } = document;
      if (items.length > 0) documents.push({ start, text, items, value: keepValues ? value : undefined });
      isManifest ||= items.length > 0 || isObjectToApply(document);
    },
    onFile(file, isWhole) {
      scannedFiles.push({ file, documents, isWhole, isManifest: isManifest || !isWhole });
      [documents, isManifest] = [[], false];
    },
  });
  return { inventory, scannedFiles };
}

/** Replaces the inventory's workloads by the fixed ones, and reports on them. A skipped one is checked as written. */
function reportAfterFixes(
  inventory: Inventory,
  config: Config,
  fixByRow: readonly (WorkloadFix | undefined)[],
): FixReport {
  for (const [index, fix] of fixByRow.entries()) if (fix) inventory.workloads[index] = fix.fixedItem;
  const withoutFlavor = new Set(fixByRow.flatMap((fix) => (fix?.skippedFlavor ? fix.item : [])));
  const getsFlavor = (item: PlacedWorkload): boolean => !withoutFlavor.has(item);
  const report = buildReport(inventory, config, {
    applies: getsFlavor,
    listNotes: (sizing, item) => (getsFlavor(item) ? listSizingCaveats(sizing) : []),
  });
  return {
    ...report,
    workloads: report.workloads.map((row, index) => (fixByRow[index] ? addFixToRow(row, fixByRow[index]) : row)),
  };
}

function isObjectToApply({ value }: ManifestDocument): boolean {
  return (
    peekText(value, 'kind') !== undefined && peekText(value, 'apiVersion')?.startsWith('kustomize.config.') === false
  );
}
