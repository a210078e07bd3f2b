import type { Report } from '../../policies/report/report';
import type { Config } from '../../policies/settings/config';
import type { ParsedArguments } from './command';
import { createTextStyle } from '../formatters/text-style';
import { streamJsonLines } from '../formatters/json';
import { resolveSettingsFile } from './settings';
import type { ReadTargetsOptions, TargetInventory } from '../scan/target-inventory';
import { isFailing } from './exit-code';

type CheckRun = [report: Report, targets: readonly TargetInventory[], config: Config];

interface CheckFormat {
  /** For a format that needs more of the input than a report keeps. */
  readonly reading?: ReadTargetsOptions;
  readonly formatLines: (...run: CheckRun) => Iterable<string>;
}

/** Each loads its own code, and no other's. */
export const CHECK_FORMATS = {
  async text(args): Promise<CheckFormat> {
    const { formatText } = await import('../formatters/text.js');
    const { buildDetailedReport } = await import('../scan/detailed-report.js');
    const paint = createTextStyle(process.stdout);
    return {
      formatLines: (...run) =>
        formatText(run[0], buildDetailedReport(...run).savings, paint, args.has('verbose'), args.has('target')),
    };
  },
  json: (): CheckFormat => ({ formatLines: (report) => streamJsonLines(report) }),
  async sarif(args): Promise<CheckFormat> {
    const { formatSarif } = await import('../formatters/sarif.js');
    const { ReplacementCollector } = await import('../fix/replacements.js');
    const offers = new ReplacementCollector();
    return {
      reading: { createListener: () => offers },
      formatLines: (report) => formatSarif(report, resolveSettingsFile(args), offers),
    };
  },
  async github(): Promise<CheckFormat> {
    const { formatGithub } = await import('../formatters/github.js');
    return { formatLines: (report) => formatGithub(report) };
  },
  async markdown(): Promise<CheckFormat> {
    const { formatMarkdown } = await import('../formatters/markdown.js');
    const { buildDetailedReport } = await import('../scan/detailed-report.js');
    return { formatLines: (...run) => formatMarkdown(run[0], buildDetailedReport(...run).savings) };
  },
  async junit(args): Promise<CheckFormat> {
    const { formatJunit } = await import('../formatters/junit.js');
    return { formatLines: (report) => formatJunit(report, ({ level }) => isFailing(level, args)) };
  },
  async html(): Promise<CheckFormat> {
    const { formatCheckHtml } = await import('../formatters/html/index.js');
    const { buildDetailedReport } = await import('../scan/detailed-report.js');
    return { formatLines: (...run) => formatCheckHtml(buildDetailedReport(...run)) };
  },
} satisfies Record<string, (args: ParsedArguments) => CheckFormat | Promise<CheckFormat>>;
