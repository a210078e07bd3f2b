import type { Stage } from '../../policies/rules/judge';
import { InputError } from '../../policies/basics/input-error';
import { inspect, type Inspection } from '../../policies/inspect';
import type { Report } from '../../policies/report/report';
import { withNotes } from '../../policies/report/summary';
import { Survey } from '../../policies/report/survey';
import type { Config } from '../../policies/settings/config';
import { EXIT, type Arguments, type ExitCode, type Flags } from './command';
import { asUnrendered, type Document } from './input/document';
import { readFiles, type InputFile } from './input/files';
import { hasPipedInput, STDIN, type Search } from './input/sources';
import { tuneForLongRun } from './runtime';
import { Progress } from './progress';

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

/** Reads files into one report. Commands that need more than the report look on as it goes. */
export class Scan {
  readonly survey: Survey;
  private readonly progress = new Progress();
  private documents = 0;

  constructor(private readonly config: Config) {
    this.survey = new Survey(config);
  }

  /** Hands over each document that can be read, records what cannot, and says whether all could. */
  read(file: InputFile, onDocument: (document: Document) => void): boolean {
    const { name } = file.source;
    for (const each of file.unrendered ?? []) this.survey.recordUnrendered(each);
    let faults = 0;
    for (const document of file.documents) {
      if (++this.documents === LONG_RUN) tuneForLongRun();
      this.progress.advance(file, this.documents);
      if (!(document instanceof InputError)) {
        for (const loss of document.losses ?? []) this.survey.recordUnrendered(asUnrendered(loss, name));
        onDocument(document);
      } else if (++faults <= MOST_ERRORS_A_FILE)
        this.survey.recordError({ file: name, line: document.line, message: document.message });
    }
    return faults === 0;
  }

  inspect({ value }: Document, stage: Stage = 'as-written'): Inspection {
    return withNotes(inspect(value, this.config, stage), () => []);
  }

  record(inspection: Inspection, { lineOf }: Document, { source, passages }: InputFile): void {
    this.survey.record(inspection, { file: source.name, lineOf }, passages);
  }

  finish(): Report {
    this.progress.finish();
    return this.survey.report();
  }
}

export type OnInspection = (inspection: Inspection, document: Document, file: InputFile) => void;

/** Judges everything under the paths as it is written. */
export function scan(
  paths: readonly string[],
  config: Config,
  onInspection?: OnInspection,
  search?: Search,
  onBroken?: (file: InputFile) => void,
): Report {
  const run = new Scan(config);
  for (const file of readFiles(paths, search)) {
    const isWhole = run.read(file, (document) => {
      const inspection = run.inspect(document);
      run.record(inspection, document, file);
      onInspection?.(inspection, document, file);
    });
    if (!isWhole) onBroken?.(file);
  }
  return run.finish();
}

export function isFailing(level: string, args: Arguments): boolean {
  return level === 'error' || level === args.get('fail-on');
}

export function exitCodeFor({ workloads, findings, errors }: Report, args: Arguments): ExitCode {
  if (errors.length > 0) return EXIT.badInput;
  const fails = (list: Report['findings']): boolean => list.some(({ level }) => isFailing(level, args));
  return fails(findings) || workloads.some((workload) => fails(workload.findings)) ? EXIT.failure : EXIT.pass;
}
