import { InputError } from '../../../policies/util/input-error';
import { count } from '../../../policies/util/words';
import { withSaved, type MendedReport } from '../../../policies/fix/rows';
import type { Config } from '../../../policies/settings/config';
import { encodeText, type Decoded } from '../../manifests/encoding';
import { print, type Arguments, type Command } from '../command';
import { fixFiles, type Fixed } from '../../fix/fix-files';
import { lineMapOf, withMovedLines, type LineMap } from '../../fix/moved-lines';
import { replaceFile } from '../../util/write-file';
import { STDIN } from '../../manifests/files/sources';
import { paintFor } from '../../formatters/colour';
import { formatFixReport } from '../../formatters/fix';
import { formatJson } from '../../formatters/json';
import { formatMended } from '../../formatters/mended';
import { paragraphs } from '../../formatters/text';
import { chosenRules, RULE_FLAG } from '../rule-flag';
import { exitCodeFor, FAIL_ON_FLAG, inputPaths } from '../../scan/scan';
import { SEARCH_FLAGS, searchFor } from '../search';
import { APPLY_FLAG, configFor, SETTINGS_FLAGS } from '../settings';
import { isRendering, RENDER_FLAGS } from '../../scan/targets';

export const command: Command = {
  usage: ['fix PATH…'],
  about:
    'Applies the flavors, and changes no other byte. The manifests go to standard output and the findings to\n' +
    'standard error. A pod that would be refused is reported and left as it is.\n' +
    'With --render, a source is edited only where a second render proves the edit right for all its targets.\n' +
    'Resources change only with --rule. podfit does not know what a program really uses, so review the result.',
  flags: {
    write: { short: 'w', help: 'Change the files in place.' },
    ...RULE_FLAG,
    ...APPLY_FLAG,
    ...FAIL_ON_FLAG,
    format: { choices: ['text', 'json'], help: 'The report. JSON goes to standard output with --write or --render.' },
    ...SETTINGS_FLAGS,
    ...SEARCH_FLAGS,
    ...RENDER_FLAGS,
  },
  examples: [
    'helm template ./chart | podfit fix - | kubectl apply -f -',
    'podfit fix --write --render .',
    'podfit fix --write --apply pin manifests/',
    'podfit fix --write --rule flavor-waste,limit-only-inflation manifests/',
  ],
  async run(args) {
    const paths = args.has('render') && args.positionals.length === 0 ? ['.'] : inputPaths(args);
    const [writes, isPiped] = [args.has('write'), paths.includes(STDIN)];
    if (isPiped && (writes || args.has('render')))
      throw new InputError(`--${writes ? 'write' : 'render'} needs files or folders, not standard input.`);
    const config = configFor(args);
    const rules = chosenRules(args, config);
    // The setting alone must not turn a filter into a command that prints no manifests.
    const renders = isRendering(args, config) && !isPiped && (writes || ['render', 'target'].some(args.has));
    const fix = renders ? (await import('../../fix/verify/write-sources.js')).fixSources : fixAsWritten;
    const { report, tally } = await fix(paths, rules, args, config);

    const summed = rules.length > 0 ? withSaved(report, config.prices) : report;
    if (args.get('format') === 'json') print(formatJson(summed), writes || renders ? process.stdout : process.stderr);
    else {
      const findings = formatFixReport(report);
      const mended = rules.length > 0 ? formatMended(summed, paintFor(process.stderr)) : [];
      const ending = [...(tally === undefined ? [] : [tally]), ...mended];
      print(rules.length > 0 ? paragraphs(findings, ending) : [...findings, ...ending], process.stderr);
    }
    return exitCodeFor(report, args);
  },
};

function fixAsWritten(
  paths: readonly string[],
  rules: readonly string[],
  args: Arguments,
  config: Config,
): { report: MendedReport; tally?: string } {
  const { files, report } = fixFiles(paths, config, searchFor(args, config), rules);
  if (args.has('write')) return writeFiles(files, report);
  process.stdout.write(joinFiles(files));
  return { report };
}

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
