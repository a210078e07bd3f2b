import { comparePlatforms } from '../../../policies/compare/compare';
import type { Comparison } from '../../../policies/compare/comparison';
import { withAllPlatforms, withSavingsRules } from '../../../policies/compare/configs';
import { PLATFORM_IDS } from '../../../policies/platforms';
import type { Report } from '../../../policies/report/report';
import type { Config } from '../../../policies/settings/config';
import { EXIT, formatFlag, type Command } from '../command';
import { print } from '../output';
import { buildDetailedReport, type DetailedReport } from '../../scan/detailed-report';
import { createTextStyle } from '../../formatters/text-style';
import { formatComparisonMarkdown, formatComparisonText } from '../../formatters/compare';
import { formatJson } from '../../formatters/json';
import { loadConfig, SETTINGS_FLAGS } from '../settings';
import type { TargetInventory } from '../../scan/target-inventory';
import { checkTargets, readTargets } from '../../scan/targets';
import { getInputPaths, RENDER_FLAGS, buildScanOptions, SEARCH_FLAGS } from '../input-flags';

const FORMATS = {
  text: (comparison) => formatComparisonText(comparison, createTextStyle(process.stdout)),
  json: formatJson,
  markdown: formatComparisonMarkdown,
} satisfies Record<string, (comparison: Comparison) => string[]>;

export const command: Command = {
  usage: ['compare PATH…'],
  about:
    'Sizes the same workloads on every platform, including pods that a label or a Fargate profile would keep off ' +
    'it. Costs are shown if the settings have prices. A refused pod does not fail this command: only bad input ' +
    'does.',
  flags: {
    ...formatFlag(...Object.keys(FORMATS), 'html'),
    ...SETTINGS_FLAGS,
    platform: { choices: PLATFORM_IDS, repeats: true, help: 'Show only this platform. May be repeated.' },
    ...SEARCH_FLAGS,
    ...RENDER_FLAGS,
  },
  examples: [
    'podfit compare manifests/',
    'podfit compare manifests/ --format html > platforms.html',
    'podfit compare . --render --target overlays/prod --platform fargate --platform autopilot',
  ],
  async run(args) {
    const paths = getInputPaths(args);
    // Here --platform only picks the columns. It must not replace the platform that the settings were written for.
    const config = withAllPlatforms(
      loadConfig({
        ...args,
        get: (flag) => (flag === 'platform' ? undefined : args.get(flag)),
        has: (flag) => flag !== 'platform' && args.has(flag),
      }),
    );
    const targets = await readTargets(paths, config, buildScanOptions(args, config));
    const ids = args.has('platform') ? args.all('platform') : undefined;
    const format = args.get('format') ?? 'text';
    if (format === 'html') print(await formatAsHtml(targets, config, ids));
    else
      print(
        FORMATS[format as keyof typeof FORMATS](comparePlatforms(config, (each) => checkTargets(targets, each), ids)),
      );
    return targets.some(({ inventory }) => inventory.errors.length > 0) ? EXIT.badInput : EXIT.pass;
  },
};

/** The page shows more of each platform's report than a comparison keeps. */
async function formatAsHtml(
  targets: readonly TargetInventory[],
  config: Config,
  ids: readonly string[] | undefined,
): Promise<string[]> {
  const columns = new Map<string, DetailedReport>();
  const check = (plain: Config): Report => {
    const own = withSavingsRules(plain, config);
    const report = checkTargets(targets, own);
    columns.set(own.platform.profile.id, buildDetailedReport(report, targets, own));
    return report;
  };
  const comparison = comparePlatforms(config, check, ids);
  const { formatCompareHtml } = await import('../../formatters/html/index.js');
  return formatCompareHtml(
    comparison,
    comparison.platforms.flatMap(({ id }) => columns.get(id) ?? []),
  );
}
