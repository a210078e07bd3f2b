import type { Report } from '../../policies/report/report';
import type { Config } from '../../policies/settings/config';
import type { Arguments } from './command';
import { paintFor } from '../formatters/colour';
import { jsonLines } from '../formatters/json';
import { settingsFileFor } from './settings';
import type { Reading, TargetInventory } from '../scan/target-inventory';
import { isFailing } from './exit-code';

type Run = [report: Report, targets: readonly TargetInventory[], config: Config];

interface Format {
  /** For a format that needs more of the input than a report keeps. */
  readonly reading?: Reading;
  readonly linesOf: (...run: Run) => Iterable<string>;
}

/** Each loads its own code, and no other's. */
export const CHECK_FORMATS = {
  async text(args): Promise<Format> {
    const { formatText } = await import('../formatters/text.js');
    const { itemise } = await import('../scan/itemise.js');
    const paint = paintFor(process.stdout);
    return {
      linesOf: (...run) => formatText(run[0], itemise(...run).savings, paint, args.has('verbose'), args.has('target')),
    };
  },
  json: (): Format => ({ linesOf: (report) => jsonLines(report) }),
  async sarif(args): Promise<Format> {
    const { formatSarif } = await import('../formatters/sarif.js');
    const { Offers } = await import('../fix/offers.js');
    const offers = new Offers();
    return {
      reading: { onlookerFor: () => offers },
      linesOf: (report) => formatSarif(report, settingsFileFor(args), offers),
    };
  },
  async github(): Promise<Format> {
    const { formatGithub } = await import('../formatters/github.js');
    return { linesOf: (report) => formatGithub(report) };
  },
  async markdown(): Promise<Format> {
    const { formatMarkdown } = await import('../formatters/markdown.js');
    const { itemise } = await import('../scan/itemise.js');
    return { linesOf: (...run) => formatMarkdown(run[0], itemise(...run).savings) };
  },
  async junit(args): Promise<Format> {
    const { formatJunit } = await import('../formatters/junit.js');
    return { linesOf: (report) => formatJunit(report, ({ level }) => isFailing(level, args)) };
  },
  async html(): Promise<Format> {
    const { formatCheckHtml } = await import('../formatters/html/index.js');
    const { itemise } = await import('../scan/itemise.js');
    return { linesOf: (...run) => formatCheckHtml(itemise(...run)) };
  },
} satisfies Record<string, (args: Arguments) => Format | Promise<Format>>;
