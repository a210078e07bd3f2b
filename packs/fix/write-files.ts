import { InputError } from '../../policies/util/input-error';
import { count } from '../../policies/util/words';
import type { FixReport } from '../../policies/fix/fix-report';
import type { Config } from '../../policies/settings/config';
import { encodeText, type DecodedText } from '../manifests/encoding';
import type { ScanOptions } from '../scan/options';
import { replaceFile } from '../util/write-file';
import { fixFiles, type FixedFile } from './fix-files';
import { createLineMap, shiftReportLines, type LineMap } from './moved-lines';

export interface FixOptions extends ScanOptions {
  /** The ids of the rules whose first suggestion is applied too. */
  readonly rules: readonly string[];
  /** Whether the files are changed in place. */
  readonly write: boolean;
}

export interface FixRunResult {
  readonly report: FixReport;
  /** A sentence that says how many workloads and files were edited. */
  readonly tally?: string;
  /** The fixed manifests as one stream, when they were neither written nor rendered. */
  readonly manifests?: Buffer;
}

/** Fixes the files without rendering them, and either writes them or returns their new text. */
export function fixAsWritten(paths: readonly string[], config: Config, options: FixOptions): FixRunResult {
  const { files, report } = fixFiles(paths, config, options, options.rules);
  return options.write ? writeFiles(files, report) : { report, manifests: joinFiles(files) };
}

/** Writes the changed files, and updates the report to their new lines. A file that cannot be written is an error. */
function writeFiles(files: readonly FixedFile[], report: FixReport): { report: FixReport; tally: string } {
  const errors = [...report.errors];
  const written = new Map<string | undefined, LineMap>();
  let workloads = 0;
  for (const { file, text, splices, edited } of files) {
    const { source, decoded } = file;
    if (decoded === undefined || text === undefined || source.path === undefined) continue;
    try {
      replaceFile(source.path, encodeText({ ...decoded, text }));
      written.set(source.name, createLineMap(decoded.text, splices));
      workloads += edited;
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      errors.push({ file: source.name, message: error.message });
    }
  }
  const rows = report.workloads.map((row) =>
    row.mended && !written.has(row.file) ? { ...row, mended: undefined } : row,
  );
  return {
    report: shiftReportLines({ ...report, workloads: rows, errors }, written),
    tally: `Edited ${count(workloads, 'workload')} in ${count(written.size, 'file')}.`,
  };
}

/** Joins the files for standard output. A single file keeps its encoding, and several become one UTF-8 YAML stream. */
function joinFiles(fixed: readonly FixedFile[]): Buffer {
  const files = fixed.flatMap(({ file: { source, decoded }, text, isManifest }): DecodedText[] =>
    decoded && (source.isNamed || isManifest) ? [{ ...decoded, text: text ?? decoded.text }] : [],
  );
  if (files.length === 1 && files[0] !== undefined) return encodeText(files[0]);
  const texts = files
    .map(({ text }) => text.replace(/^\ufeff/, ''))
    .map((text) => (/[\r\n]$/.test(text) ? text : `${text}\n`));
  return Buffer.from(texts.join('---\n'));
}
