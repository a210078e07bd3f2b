import { InputError } from '../../../policies/basics/input-error';
import { count } from '../../../policies/basics/words';
import { allFindings, type Report } from '../../../policies/report/report';
import { encodeText, type Decoded } from '../../encoding';
import { print, type Command } from '../command';
import { fixFiles } from '../editing/fix-files';
import { replaceFile } from '../editing/write-file';
import { STDIN } from '../input/sources';
import { paintFor } from '../output/colour';
import { formatJson } from '../output/json';
import { errorLine, findingLine, isWorthListing, placeOf } from '../output/text';
import { exitCodeFor, FAIL_ON_FLAG, inputPaths } from '../scan';
import { SEARCH_FLAGS, searchFor } from '../search';
import { configFor, SETTINGS_FLAGS } from '../settings';

export const command: Command = {
  usage: ['fix PATH…'],
  about:
    'Applies the flavors, and changes no other byte. The manifests go to standard output and the findings to\n' +
    'standard error. A pod that would be refused is reported and left as it is.',
  flags: {
    write: { short: 'w', help: 'Change the files in place.' },
    apply: { choices: ['auto', 'pin', 'off'], help: 'What to write, in place of the setting.' },
    ...FAIL_ON_FLAG,
    format: { choices: ['text', 'json'], help: 'The report. JSON goes to standard output with --write.' },
    ...SETTINGS_FLAGS,
    ...SEARCH_FLAGS,
  },
  examples: ['helm template ./chart | podfit fix - | kubectl apply -f -', 'podfit fix --write --apply pin manifests/'],
  run(args) {
    const paths = inputPaths(args);
    const writes = args.has('write');
    if (writes && paths.includes(STDIN)) throw new InputError('--write needs files or folders, not standard input.');
    const config = configFor(args);
    const fixed = fixFiles(paths, config, searchFor(args, config));
    const errors = [...fixed.report.errors];
    const output: Decoded[] = [];
    let [workloads, files] = [0, 0];

    for (const { file, text, edited, isManifest } of fixed.files) {
      const { source, decoded } = file;
      if (decoded === undefined) continue;
      if (!writes && (source.isNamed || isManifest)) output.push({ ...decoded, text: text ?? decoded.text });
      if (!writes || text === undefined || source.path === undefined) continue;
      try {
        replaceFile(source.path, encodeText({ ...decoded, text }));
        [workloads, files] = [workloads + edited, files + 1];
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
        errors.push({ file: source.name, message: error.message });
      }
    }

    const report = { ...fixed.report, errors };
    if (!writes) process.stdout.write(joinFiles(output));
    if (args.get('format') === 'json') print(formatJson(report), writes ? process.stdout : process.stderr);
    else
      print(
        [
          ...reportLines(report),
          ...(writes ? [`Edited ${count(workloads, 'workload')} in ${count(files, 'file')}.`] : []),
        ],
        process.stderr,
      );
    return exitCodeFor(report, args);
  },
};

/** One file keeps its bytes. Several become one YAML stream in UTF-8. */
function joinFiles(files: readonly Decoded[]): Buffer {
  if (files.length === 1 && files[0] !== undefined) return encodeText(files[0]);
  const texts = files
    .map(({ text }) => text.replace(/^\ufeff/, ''))
    .map((text) => (/[\r\n]$/.test(text) ? text : `${text}\n`));
  return Buffer.from(texts.join('---\n'));
}

function reportLines(report: Report): string[] {
  const paint = paintFor(process.stderr);
  return [
    ...report.workloads.flatMap((workload) => (workload.notes ?? []).map((note) => `${placeOf(workload)}: ${note}`)),
    ...allFindings(report)
      .filter(isWorthListing)
      .map((finding) => findingLine(finding, paint)),
    ...report.errors.map((error) => errorLine(error, paint)),
  ];
}
