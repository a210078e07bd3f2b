import type { Report } from '../../policies/report/report';
import type { Config } from '../../policies/settings/config';
import type { ParsedArguments } from './command';
import { createTextStyle } from '../formatters/text-style';
import { streamJsonLines } from '../formatters/json';
import type { FixCommand } from '../formatters/text';
import { resolveSettingsFile } from './settings';
import type { ReadTargetsOptions, TargetInventory } from '../scan/target-inventory';
import { isFailing } from './exit-code';
import { suggestSetUpCommand } from './suggested-commands';

type CheckRun = [report: Report, targets: readonly TargetInventory[], config: Config];

interface CheckFormat {
  /** For a format that needs more of the input than a report keeps. */
  readonly reading?: ReadTargetsOptions;
  readonly formatLines: (...run: CheckRun) => Iterable<string>;
}

/** The output formats of `podfit check`. Each loads its code only when it is chosen, which keeps start-up short. */
export const CHECK_FORMATS = {
  async text(args, fixCommand): Promise<CheckFormat> {
    const { formatText } = await import('../formatters/text.js');
    const { buildDetailedReport } = await import('../scan/detailed-report.js');
    const style = createTextStyle(process.stdout);
    const options = { style, fixCommand, isVerbose: args.has('verbose'), showsSum: args.has('target') };
    return {
      formatLines: (...run) =>
        formatText(run[0], buildDetailedReport(...run).savings, {
          ...options,
          setUpCommand: suggestSetUpCommand(args, run[0], run[1]),
        }),
    };
  },
  json: (): CheckFormat => ({ formatLines: (report) => streamJsonLines(report) }),
  async sarif(args): Promise<CheckFormat> {
    const { formatSarif } = await import('../formatters/sarif.js');
    const { ReplacementCollector } = await import('../fix/replacements.js');
    const replacements = new ReplacementCollector();
    return {
      reading: { createListener: () => replacements },
      formatLines: (report) => formatSarif(report, resolveSettingsFile(args), replacements),
    };
  },
  async github(): Promise<CheckFormat> {
    const { formatGithub } = await import('../formatters/github.js');
    return { formatLines: (report) => formatGithub(report) };
  },
  async markdown(_, fixCommand): Promise<CheckFormat> {
    const { formatMarkdown } = await import('../formatters/markdown.js');
    const { buildDetailedReport } = await import('../scan/detailed-report.js');
    return { formatLines: (...run) => formatMarkdown(run[0], buildDetailedReport(...run).savings, fixCommand) };
  },
  async junit(args): Promise<CheckFormat> {
    const { formatJunit } = await import('../formatters/junit.js');
    return { formatLines: (report) => formatJunit(report, ({ level }) => isFailing(level, args)) };
  },
  async html(_, fixCommand): Promise<CheckFormat> {
    const { formatCheckHtml } = await import('../formatters/html/index.js');
    const { buildDetailedReport } = await import('../scan/detailed-report.js');
    return { formatLines: (...run) => formatCheckHtml(buildDetailedReport(...run), fixCommand) };
  },
} satisfies Record<string, (args: ParsedArguments, fixCommand: FixCommand) => CheckFormat | Promise<CheckFormat>>;
