import { reportOn } from '../../policies';
import { InputError } from '../../policies/util/input-error';
import type { Report } from '../../policies/report/report';
import { caveatsOn } from '../../policies/report/summary';
import type { Config } from '../../policies/settings/config';
import { Inventory, type PlacedWorkload } from '../../policies/workloads/inventory';
import type { ReadOptions } from '../../policies/workloads/read-workload';
import { EXIT, type Arguments, type ExitCode, type Flags } from '../cli/command';
import { asUnrendered, type Document } from '../manifests/document';
import { Declines } from './skip-reasons';
import { readFiles, type InputFile } from './files';
import { hasPipedInput, STDIN, type Search } from '../manifests/files/sources';
import { Progress } from './progress';
import { tuneForLongRun } from '../util/runtime';

export const FAIL_ON_FLAG: Flags = {
  'fail-on': { choices: ['error', 'warning'], help: 'The lowest level that gives exit 1. Default: error.' },
};

/** A file that is broken throughout needs no error for each of its documents. */
const MOST_ERRORS_A_FILE = 20;
const LONG_RUN = 50;

/** The paths given, or standard input where something is piped in. */
export function inputPaths({ positionals, has }: Arguments): readonly string[] {
  if (positionals.length > 0) return positionals;
  if (!hasPipedInput(has('allow-empty'))) throw new InputError('Name a file or a folder, or - for standard input.');
  return [STDIN];
}

/** For a command that needs more of the input than the inventory keeps. */
export interface Onlooker {
  readonly onDocument?: (document: Document, items: readonly PlacedWorkload[], file: InputFile) => void;
  /** `isWhole` unless a part of the file could not be read. */
  readonly onFile?: (file: InputFile, isWhole: boolean) => void;
}

/** Reads everything under the paths. What cannot be read is among the inventory's errors. */
export function scan(paths: readonly string[], options: ReadOptions, search?: Search, onlooker?: Onlooker): Inventory {
  const inventory = new Inventory(options);
  readInto(inventory, readFiles(paths, search), onlooker);
  return inventory;
}

export function readInto(
  inventory: Inventory,
  files: Iterable<InputFile>,
  { onDocument, onFile }: Onlooker = {},
): void {
  const progress = new Progress();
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
      if (++documents === LONG_RUN) tuneForLongRun();
      progress.show(describe);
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
  progress.finish();
}

/** Judges the objects as they are written. */
export function checkAll(inventory: Inventory, config: Config): Report {
  return reportOn(inventory, config, { notesOn: caveatsOn });
}

export function isFailing(level: string, args: Arguments): boolean {
  return level === 'error' || level === args.get('fail-on');
}

export function exitCodeFor({ workloads, findings, errors }: Report, args: Arguments): ExitCode {
  if (errors.length > 0) return EXIT.badInput;
  const fails = (list: Report['findings']): boolean => list.some(({ level }) => isFailing(level, args));
  return fails(findings) || workloads.some((workload) => fails(workload.findings)) ? EXIT.failure : EXIT.pass;
}
