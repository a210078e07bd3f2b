import { InputError } from '../../../policies/util/input-error';
import { addSavedTotals } from '../../../policies/fix/fix-report';
import type { Command } from '../command';
import { print, writeOutput } from '../output';
import { STDIN } from '../../manifests/files/sources';
import { createTextStyle } from '../../formatters/text-style';
import { formatFixReport } from '../../formatters/fix';
import { formatJson } from '../../formatters/json';
import { formatAppliedFixes } from '../../formatters/applied-fixes';
import { joinParagraphs } from '../../formatters/text';
import { parseRuleFlag, RULE_FLAG } from '../rule-flag';
import { APPLY_FLAG, loadConfig, SETTINGS_FLAGS } from '../settings';
import { fixAsWritten } from '../../fix/write-files';
import { getExitCode, FAIL_ON_FLAG } from '../exit-code';
import { getInputPaths, RENDER_FLAGS, buildScanOptions, SEARCH_FLAGS } from '../input-flags';
import { suggestBillCommand } from '../suggested-commands';

export const command: Command = {
  usage: ['fix PATH…'],
  about:
    "Writes the platform's flavor annotations into the manifests, and keeps comments and formatting. Without " +
    '--write, the manifests go to standard output. Findings go to standard error. A pod that would be refused is ' +
    'reported and not annotated.\nRequests and limits change only with --rule. podfit does not know what a program ' +
    'really uses, so review the result.\nWith --render, it edits the source files and Helm values, and keeps an edit ' +
    'only if a second render shows that it is right for every target.',
  flags: {
    write: { short: 'w', help: 'Change the files in place.' },
    ...RULE_FLAG,
    ...APPLY_FLAG,
    ...FAIL_ON_FLAG,
    format: {
      choices: ['text', 'json'],
      help: "The report's format. JSON goes to standard output only with --write or --render.",
    },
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
    const paths = args.has('render') && args.positionals.length === 0 ? ['.'] : getInputPaths(args);
    const [writes, isPiped] = [args.has('write'), paths.includes(STDIN)];
    if (isPiped && (writes || args.has('render')))
      throw new InputError(`--${writes ? 'write' : 'render'} needs files or folders, not standard input.`);
    const config = loadConfig(args);
    const rules = parseRuleFlag(args, config);
    const options = buildScanOptions(args, config);
    // The setting alone must not turn a filter into a command that prints no manifests.
    const renders = options.render !== undefined && !isPiped && (writes || ['render', 'target'].some(args.has));
    const fix = renders ? (await import('../../fix/verify/write-sources.js')).fixSources : fixAsWritten;
    const { report, tally, manifests } = await fix(paths, config, { ...options, rules, write: writes });
    if (manifests) writeOutput(manifests);

    const reportWithSavings = rules.length > 0 ? addSavedTotals(report, config.prices) : report;
    if (args.get('format') === 'json')
      print(formatJson(reportWithSavings), writes || renders ? process.stdout : process.stderr);
    else {
      const style = createTextStyle(process.stderr);
      const findings = formatFixReport(report, style);
      const appliedFixes =
        rules.length > 0
          ? formatAppliedFixes(reportWithSavings, style, suggestBillCommand(args, paths), renders && !writes)
          : [];
      const ending = [...(tally === undefined ? [] : [tally]), ...appliedFixes];
      print(rules.length > 0 ? joinParagraphs(findings, ending) : [...findings, ...ending], process.stderr);
    }
    return getExitCode(report, args);
  },
};
