import { count } from '../../policies/util/words';
import type { FixReport } from '../../policies/fix/fix-report';
import type { Config } from '../../policies/settings/config';
import { encodeText, type DecodedText } from '../manifests/encoding';
import type { ScanOptions } from '../scan/options';
import { fixFiles, type FixedFile, type FixedFiles } from './fix-files';
import { createLineMap, shiftReportLines } from './moved-lines';
import { saveFiles } from './save-files';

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
export async function fixAsWritten(
  paths: readonly string[],
  config: Config,
  options: FixOptions,
): Promise<FixRunResult> {
  const fixed = fixFiles(paths, config, options, options.rules);
  return options.write ? writeFiles(fixed, options) : { report: fixed.report, manifests: joinFiles(fixed.files) };
}

/** Writes the changed files, and updates the report to their new lines. A file that cannot be written is an error. */
async function writeFiles(
  { files, report: planned, reportWithout }: FixedFiles,
  { logger }: FixOptions,
): Promise<FixRunResult> {
  const changes = files.flatMap(({ file: { source, decoded }, text, splices, edited }) =>
    decoded === undefined || text === undefined
      ? []
      : { name: source.name, before: decoded, after: text, splices, edited },
  );
  const { written, errors } = await saveFiles(
    changes.map((change) => [change]),
    logger,
  );
  const saved = changes.filter(({ name }) => written.has(name));
  const lineMaps = new Map(saved.map(({ name, before, splices }) => [name, createLineMap(before.text, splices)]));
  const report = errors.length === 0 ? planned : reportWithout(new Set(errors.map(({ file }) => file)));
  const edited = saved.reduce((sum, change) => sum + change.edited, 0);
  return {
    report: shiftReportLines({ ...report, errors: [...report.errors, ...errors] }, lineMaps),
    tally: `Edited ${count(edited, 'workload')} in ${count(saved.length, 'file')}.`,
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
