import { buildReport } from '../../policies';
import { InputError } from '../../policies/util/input-error';
import type { Report } from '../../policies/report/report';
import { listSizingCaveats } from '../../policies/report/summary';
import type { Config } from '../../policies/settings/config';
import { Inventory, type PlacedWorkload } from '../../policies/workloads/inventory';
import { fileIdentity, type UnsizedInput } from '../../policies/workloads/unsized-input';
import { peekText } from '../../policies/kubernetes/field-reader';
import { reportDroppedText, type ManifestDocument } from '../manifests/document';
import { FixSkipReasons } from './skip-reasons';
import { readInputFiles, type InputFile } from './files';
import { toSearchOptions, type ScanOptions } from './options';
import { createAssertionTest, TEST_ASSERTION } from './test-assertions';

/** A file that is broken throughout needs no error for each of its documents. */
const MAX_ERRORS_PER_FILE = 20;
const LONG_RUN_DOCUMENTS = 50;

/** Lets a command see the documents and files as they are read, since the inventory keeps only a summary. */
export interface ScanListener {
  readonly onDocument?: (document: ManifestDocument, items: readonly PlacedWorkload[], file: InputFile) => void;
  /** `isComplete` is false if a part of the file could not be read. */
  readonly onFile?: (file: InputFile, isComplete: boolean) => void;
}

/** Reads everything under the paths. What cannot be read is among the inventory's errors. */
export function scan(
  paths: readonly string[],
  config: Config,
  options: ScanOptions,
  listener?: ScanListener,
): Inventory {
  const inventory = new Inventory(config);
  addFilesToInventory(inventory, readInputFiles(paths, toSearchOptions(options, config)), options, listener);
  return inventory;
}

export function addFilesToInventory(
  inventory: Inventory,
  files: Iterable<InputFile>,
  { logger, onLongRun }: ScanOptions,
  { onDocument, onFile }: ScanListener = {},
): void {
  let documents = 0;
  for (const file of files) {
    const {
      source: { name },
      overlayChains,
      position: [index, count],
    } = file;
    const describe = (): string => `file ${index + 1} of ${count}, ${documents} documents read`;
    inventory.unrendered.push(...(file.unrendered ?? []));
    if (file.deployTool) {
      addUnsizedFile(inventory, name, file.deployTool);
      inventory.unrenderedDeployers++;
    }
    const isAssertion = createAssertionTest(file.source);
    const skipReasons = new FixSkipReasons(file);
    let errorCount = 0;
    for (const document of file.documents) {
      if (++documents === LONG_RUN_DOCUMENTS) onLongRun?.();
      logger?.showProgress?.(describe);
      if (!(document instanceof InputError) && isAssertion(document.value)) {
        addUnsizedFile(inventory, name, { reason: TEST_ASSERTION });
      } else if (!(document instanceof InputError)) {
        for (const loss of document.droppedText ?? []) inventory.unrendered.push(reportDroppedText(loss, name));
        const place = {
          file: name,
          getLine: document.getLine,
          findSkipReason: skipReasons.forDocument(document),
          overlayChains,
        };
        const items = inventory.read(document.value, place);
        if (items.length === 0 && isApplication(document.value)) inventory.unrenderedDeployers++;
        onDocument?.(document, items, file);
      } else if (++errorCount <= MAX_ERRORS_PER_FILE) {
        inventory.errors.push({ file: name, line: document.line, message: document.message });
      }
    }
    skipReasons.isComplete = errorCount === 0;
    onFile?.(file, skipReasons.isComplete);
  }
  logger?.clearProgress?.();
}

function isApplication(value: unknown): boolean {
  const kind = peekText(value, 'kind');
  return (
    (kind === 'Application' || kind === 'ApplicationSet') && /^argoproj\.io\//.test(peekText(value, 'apiVersion') ?? '')
  );
}

/** Files with the same reason share one finding. */
function addUnsizedFile({ unsizedInputs }: Inventory, file: string, cause: Omit<UnsizedInput, 'subjects'>): void {
  const index = unsizedInputs.findIndex(
    ({ reason, pipeFrom }) => reason === cause.reason && pipeFrom === cause.pipeFrom,
  );
  const subjects = [
    ...(unsizedInputs[index]?.subjects ?? []),
    { identity: fileIdentity(file), origin: { file, line: 1 } },
  ];
  unsizedInputs[index < 0 ? unsizedInputs.length : index] = { ...cause, subjects };
}

/** Runs the rules on everything in the inventory. */
export function checkInventory(inventory: Inventory, config: Config): Report {
  return buildReport(inventory, config, { listNotes: listSizingCaveats });
}
