import { compareOn } from '../../../policies/compare/compare';
import type { Comparison } from '../../../policies/compare/comparison';
import { forEveryPlatform } from '../../../policies/compare/configs';
import { PLATFORM_IDS } from '../../../policies/platforms';
import { EXIT, formatFlag, print, type Command } from '../command';
import { paintFor } from '../output/colour';
import { formatComparisonMarkdown, formatComparisonText } from '../output/compare';
import { formatJson } from '../output/json';
import { inputPaths } from '../scan';
import { SEARCH_FLAGS, searchFor } from '../search';
import { configFor, SETTINGS_FLAGS } from '../settings';
import { checkTargets, readTargets, RENDER_FLAGS } from '../targets';

const FORMATS = {
  text: (comparison) => formatComparisonText(comparison, paintFor(process.stdout)),
  json: formatJson,
  markdown: formatComparisonMarkdown,
} satisfies Record<string, (comparison: Comparison) => string[]>;

export const command: Command = {
  usage: ['compare PATH…'],
  about:
    'Sizes the same workloads on every platform, whatever labels and profiles say. Costs appear where the\n' +
    'settings give prices. A refusal is a result here, so only bad input fails.',
  flags: {
    ...formatFlag(...Object.keys(FORMATS)),
    ...SETTINGS_FLAGS,
    platform: { choices: PLATFORM_IDS, repeats: true, help: 'Only this platform. May be repeated.' },
    ...SEARCH_FLAGS,
    ...RENDER_FLAGS,
  },
  examples: [
    'podfit compare manifests/',
    'podfit compare . --render --target overlays/prod --platform fargate --platform autopilot',
  ],
  async run(args) {
    const paths = inputPaths(args);
    // Here the flag picks columns, and the settings stay those of their own platform.
    const config = forEveryPlatform(
      configFor({ ...args, get: (flag) => (flag === 'platform' ? undefined : args.get(flag)) }),
    );
    const targets = await readTargets(paths, args, config, searchFor(args, config));
    const ids = args.has('platform') ? args.all('platform') : undefined;
    const comparison = compareOn(config, (each) => checkTargets(targets, each), ids);
    print(FORMATS[(args.get('format') ?? 'text') as keyof typeof FORMATS](comparison));
    return comparison.errors.length > 0 ? EXIT.badInput : EXIT.pass;
  },
};
