import { reportOn } from '../../policies';
import { InputError } from '../../policies/util/input-error';
import type { Report } from '../../policies/report/report';
import { caveatsOn } from '../../policies/report/summary';
import type { Config } from '../../policies/settings/config';
import { Inventory, type PlacedWorkload } from '../../policies/workloads/inventory';
import { asUnrendered, type Document } from '../manifests/document';
import { Declines } from './skip-reasons';
import { readFiles, type InputFile } from './files';
import { searchFor, type ScanOptions } from './options';

/** A file that is broken throughout needs no error for each of its documents. */
const MOST_ERRORS_A_FILE = 20;
const LONG_RUN = 50;

/** For a command that needs more of the input than the inventory keeps. */
export interface Onlooker {
  readonly onDocument?: (document: Document, items: readonly PlacedWorkload[], file: InputFile) => void;
  /** `isWhole` unless a part of the file could not be read. */
  readonly onFile?: (file: InputFile, isWhole: boolean) => void;
}

/** Reads everything under the paths. What cannot be read is among the inventory's errors. */
export function scan(paths: readonly string[], config: Config, options: ScanOptions, onlooker?: Onlooker): Inventory {
  const inventory = new Inventory(config);
  readInto(inventory, readFiles(paths, searchFor(options, config)), options, onlooker);
  return inventory;
}

export function readInto(
  inventory: Inventory,
  files: Iterable<InputFile>,
  { logger, onLongRun }: ScanOptions,
  { onDocument, onFile }: Onlooker = {},
): void {
  let documents = 0;
  for (const file of files) {
    const {
      source: { name },
      passages,
      position: [index, count],
    } = file;
    const describe = (): string => `file ${index + 1} of ${count}, ${documents} documents read`;
    inventory.unrendered.push(...(file.unrendered ?? []));
    const declines = new Declines(file);
    let faults = 0;
    for (const document of file.documents) {
      if (++documents === LONG_RUN) onLongRun?.();
      logger?.showProgress?.(describe);
      if (!(document instanceof InputError)) {
        for (const loss of document.losses ?? []) inventory.unrendered.push(asUnrendered(loss, name));
        const place = { file: name, lineOf: document.lineOf, obstacleAt: declines.in(document), passages };
        const items = inventory.read(document.value, place);
        onDocument?.(document, items, file);
      } else if (++faults <= MOST_ERRORS_A_FILE) {
        inventory.errors.push({ file: name, line: document.line, message: document.message });
      }
    }
    declines.isWhole = faults === 0;
    onFile?.(file, declines.isWhole);
  }
  logger?.clearProgress?.();
}

/** Judges the objects as they are written. */
export function checkAll(inventory: Inventory, config: Config): Report {
  return reportOn(inventory, config, { notesOn: caveatsOn });
}
