import { InputError } from '../../../policies/util/input-error';
import { withSaved } from '../../../policies/fix/rows';
import { print, type Command } from '../command';
import { STDIN } from '../../manifests/files/sources';
import { paintFor } from '../../formatters/colour';
import { formatFixReport } from '../../formatters/fix';
import { formatJson } from '../../formatters/json';
import { formatMended } from '../../formatters/mended';
import { paragraphs } from '../../formatters/text';
import { chosenRules, RULE_FLAG } from '../rule-flag';
import { APPLY_FLAG, configFor, SETTINGS_FLAGS } from '../settings';
import { fixAsWritten } from '../../fix/write-files';
import { exitCodeFor, FAIL_ON_FLAG } from '../exit-code';
import { inputPaths, RENDER_FLAGS, scanOptionsFor, SEARCH_FLAGS } from '../input-flags';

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
    const options = scanOptionsFor(args, config);
    // The setting alone must not turn a filter into a command that prints no manifests.
    const renders = options.render !== undefined && !isPiped && (writes || ['render', 'target'].some(args.has));
    const fix = renders ? (await import('../../fix/verify/write-sources.js')).fixSources : fixAsWritten;
    const { report, tally, manifests } = await fix(paths, config, { ...options, rules, write: writes });
    if (manifests) process.stdout.write(manifests);

    const summed = rules.length > 0 ? withSaved(report, config.prices) : report;
    if (args.get('format') === 'json') print(formatJson(summed), writes || renders ? process.stdout : process.stderr);
    else {
      const paint = paintFor(process.stderr);
      const findings = formatFixReport(report, paint);
      const mended = rules.length > 0 ? formatMended(summed, paint) : [];
      const ending = [...(tally === undefined ? [] : [tally]), ...mended];
      print(rules.length > 0 ? paragraphs(findings, ending) : [...findings, ...ending], process.stderr);
    }
    return exitCodeFor(report, args);
  },
};
