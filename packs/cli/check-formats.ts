import type { Report } from '../../policies/report/report';
import type { Config } from '../../policies/settings/config';
import type { Arguments } from './command';
import type * as Offers from './editing/offers';
import type * as Itemise from './itemise';
import { paintFor } from './output/colour';
import type * as Github from './output/github';
import type * as Html from './output/html';
import { jsonLines } from './output/json';
import type * as Junit from './output/junit';
import type * as Markdown from './output/markdown';
import type * as Sarif from './output/sarif';
import type * as Text from './output/text';
import { isFailing } from './scan';
import { settingsFileFor } from './settings';
import type { Reading, TargetInventory } from './target-inventory';

type Run = [report: Report, targets: readonly TargetInventory[], config: Config];

interface Format {
  /** For a format that needs more of the input than a report keeps. */
  readonly reading?: Reading;
  readonly linesOf: (...run: Run) => Iterable<string>;
}

const itemised = (...run: Run): Itemise.Itemised => (require('./itemise') as typeof Itemise).itemise(...run);

/** Each loads its own code, and no other's. */
export const CHECK_FORMATS = {
  text(args): Format {
    const { formatText } = require('./output/text') as typeof Text;
    const paint = paintFor(process.stdout);
    return {
      linesOf: (...run) => formatText(run[0], itemised(...run).savings, paint, args.has('verbose'), args.has('target')),
    };
  },
  json: (): Format => ({ linesOf: (report) => jsonLines(report) }),
  sarif(args): Format {
    const { formatSarif } = require('./output/sarif') as typeof Sarif;
    const offers = new (require('./editing/offers') as typeof Offers).Offers();
    return {
      reading: { onlookerFor: () => offers },
      linesOf: (report) => formatSarif(report, settingsFileFor(args), offers),
    };
  },
  github: (): Format => ({ linesOf: (report) => (require('./output/github') as typeof Github).formatGithub(report) }),
  markdown(): Format {
    const { formatMarkdown } = require('./output/markdown') as typeof Markdown;
    return { linesOf: (...run) => formatMarkdown(run[0], itemised(...run).savings) };
  },
  junit(args): Format {
    const { formatJunit } = require('./output/junit') as typeof Junit;
    return { linesOf: (report) => formatJunit(report, ({ level }) => isFailing(level, args)) };
  },
  html: (): Format => ({
    linesOf: (...run) => (require('./output/html') as typeof Html).formatCheckHtml(itemised(...run)),
  }),
} satisfies Record<string, (args: Arguments) => Format>;
