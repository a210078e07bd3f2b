import type { Report } from '../../policies/report/report';
import type { Config } from '../../policies/settings/config';
import type { Arguments } from './command';
import { paintFor } from './output/colour';
import { jsonLines } from './output/json';
import { isFailing } from './scan';
import { settingsFileFor } from './settings';
import type { Reading, TargetInventory } from './target-inventory';

type Run = [report: Report, targets: readonly TargetInventory[], config: Config];

interface Format {
  /** For a format that needs more of the input than a report keeps. */
  readonly reading?: Reading;
  readonly linesOf: (...run: Run) => Iterable<string>;
}

/** Each loads its own code, and no other's. */
export const CHECK_FORMATS = {
  async text(args): Promise<Format> {
    const { formatText } = await import('./output/text.js');
    const { itemise } = await import('./itemise.js');
    const paint = paintFor(process.stdout);
    return {
      linesOf: (...run) => formatText(run[0], itemise(...run).savings, paint, args.has('verbose'), args.has('target')),
    };
  },
  json: (): Format => ({ linesOf: (report) => jsonLines(report) }),
  async sarif(args): Promise<Format> {
    const { formatSarif } = await import('./output/sarif.js');
    const { Offers } = await import('./editing/offers.js');
    const offers = new Offers();
    return {
      reading: { onlookerFor: () => offers },
      linesOf: (report) => formatSarif(report, settingsFileFor(args), offers),
    };
  },
  async github(): Promise<Format> {
    const { formatGithub } = await import('./output/github.js');
    return { linesOf: (report) => formatGithub(report) };
  },
  async markdown(): Promise<Format> {
    const { formatMarkdown } = await import('./output/markdown.js');
    const { itemise } = await import('./itemise.js');
    return { linesOf: (...run) => formatMarkdown(run[0], itemise(...run).savings) };
  },
  async junit(args): Promise<Format> {
    const { formatJunit } = await import('./output/junit.js');
    return { linesOf: (report) => formatJunit(report, ({ level }) => isFailing(level, args)) };
  },
  async html(): Promise<Format> {
    const { formatCheckHtml } = await import('./output/html/index.js');
    const { itemise } = await import('./itemise.js');
    return { linesOf: (...run) => formatCheckHtml(itemise(...run)) };
  },
} satisfies Record<string, (args: Arguments) => Format | Promise<Format>>;
