import { InputError } from '../../../policies/basics/input-error';
import { count } from '../../../policies/basics/words';
import { savedIn, type MendedReport } from '../../../policies/mend/rows';
import { encodeText, type Decoded } from '../../encoding';
import { print, type Command } from '../command';
import { fixFiles, type Fixed } from '../editing/fix-files';
import { lineMapOf, withMovedLines, type LineMap } from '../editing/moved-lines';
import { replaceFile } from '../editing/write-file';
import { STDIN } from '../input/sources';
import { paintFor } from '../output/colour';
import { formatFixReport } from '../output/fix';
import { formatJson } from '../output/json';
import { formatMended } from '../output/mended';
import { paragraphs } from '../output/text';
import { chosenRules, RULE_FLAG } from '../rule-flag';
import { exitCodeFor, FAIL_ON_FLAG, inputPaths } from '../scan';
import { SEARCH_FLAGS, searchFor } from '../search';
import { configFor, SETTINGS_FLAGS } from '../settings';

export const command: Command = {
  usage: ['fix PATH…'],
  about:
    'Applies the flavors, and changes no other byte. The manifests go to standard output and the findings to\n' +
    'standard error. A pod that would be refused is reported and left as it is.\n' +
    'Resources change only with --rule. podfit does not know what a program really uses, so review the result.',
  flags: {
    write: { short: 'w', help: 'Change the files in place.' },
    ...RULE_FLAG,
    apply: { choices: ['auto', 'pin', 'off'], help: 'What to write, in place of the setting.' },
    ...FAIL_ON_FLAG,
    format: { choices: ['text', 'json'], help: 'The report. JSON goes to standard output with --write.' },
    ...SETTINGS_FLAGS,
    ...SEARCH_FLAGS,
  },
  examples: [
    'helm template ./chart | podfit fix - | kubectl apply -f -',
    'podfit fix --write --apply pin manifests/',
    'podfit fix --write --rule flavor-waste,limit-only-inflation manifests/',
  ],
  run(args) {
    const paths = inputPaths(args);
    const writes = args.has('write');
    if (writes && paths.includes(STDIN)) throw new InputError('--write needs files or folders, not standard input.');
    const config = configFor(args);
    const rules = chosenRules(args, config);
    const fixed = fixFiles(paths, config, searchFor(args, config), rules);
    if (!writes) process.stdout.write(joinFiles(fixed.files));
    const { report, tally } = writes
      ? writeFiles(fixed.files, fixed.report)
      : { report: fixed.report, tally: undefined };

    const saved = rules.length > 0 ? savedIn(report.workloads, config.prices) : undefined;
    const paint = paintFor(process.stderr);
    if (args.get('format') === 'json')
      print(formatJson({ ...report, saved }), writes ? process.stdout : process.stderr);
    else {
      const findings = formatFixReport(report);
      const ending = [...(tally ? [tally] : []), ...(saved ? formatMended(report.workloads, saved, paint) : [])];
      print(saved ? paragraphs(findings, ending) : [...findings, ...ending], process.stderr);
    }
    return exitCodeFor(report, args);
  },
};

/** The report then describes the files as they are. */
function writeFiles(files: readonly Fixed[], report: MendedReport): { report: MendedReport; tally: string } {
  const errors = [...report.errors];
  const written = new Map<string | undefined, LineMap>();
  let workloads = 0;
  for (const { file, text, splices, edited } of files) {
    const { source, decoded } = file;
    if (decoded === undefined || text === undefined || source.path === undefined) continue;
    try {
      replaceFile(source.path, encodeText({ ...decoded, text }));
      written.set(source.name, lineMapOf(decoded.text, splices));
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
    report: withMovedLines({ ...report, workloads: rows, errors }, written),
    tally: `Edited ${count(workloads, 'workload')} in ${count(written.size, 'file')}.`,
  };
}

/** One file keeps its bytes. Several become one YAML stream in UTF-8. */
function joinFiles(fixed: readonly Fixed[]): Buffer {
  const files = fixed.flatMap(({ file: { source, decoded }, text, isManifest }): Decoded[] =>
    decoded && (source.isNamed || isManifest) ? [{ ...decoded, text: text ?? decoded.text }] : [],
  );
  if (files.length === 1 && files[0] !== undefined) return encodeText(files[0]);
  const texts = files
    .map(({ text }) => text.replace(/^\ufeff/, ''))
    .map((text) => (/[\r\n]$/.test(text) ? text : `${text}\n`));
  return Buffer.from(texts.join('---\n'));
}
