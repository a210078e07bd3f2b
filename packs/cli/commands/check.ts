import type { Report } from '../../../policies/report/report';
import { formatFlag, print, type Arguments, type Command } from '../command';
import { itemise, type Itemised } from '../itemise';
import { paintFor } from '../output/colour';
import { formatGithub } from '../output/github';
import type * as Html from '../output/html';
import { formatJson } from '../output/json';
import { formatJunit } from '../output/junit';
import { formatMarkdown } from '../output/markdown';
import { formatSarif } from '../output/sarif';
import { formatText } from '../output/text';
import { exitCodeFor, FAIL_ON_FLAG, inputPaths, isFailing } from '../scan';
import { SEARCH_FLAGS, searchFor } from '../search';
import { configFor, SETTINGS_FLAGS, settingsFileFor } from '../settings';
import { checkTargets, readTargets, RENDER_FLAGS } from '../targets';

const FORMATS = {
  text: (report, args, itemised) =>
    formatText(report, itemised().savings, paintFor(process.stdout), args.has('verbose'), args.has('target')),
  json: formatJson,
  sarif: (report, args) => formatSarif(report, settingsFileFor(args)),
  github: formatGithub,
  markdown: (report, _, itemised) => formatMarkdown(report, itemised().savings),
  junit: (report, args) => formatJunit(report, ({ level }) => isFailing(level, args)),
  // eslint-disable-next-line @typescript-eslint/no-require-imports -- loaded only where it is asked for
  html: (_, __, itemised) => (require('../output/html') as typeof Html).formatCheckHtml(itemised()),
} satisfies Record<string, (report: Report, args: Arguments, itemised: () => Itemised) => string[]>;

export const command: Command = {
  usage: ['check PATH…'],
  about: 'Sizes the workloads in YAML and JSON files, in folders, or on standard input (-). Changes nothing.',
  flags: {
    ...formatFlag(...Object.keys(FORMATS)),
    ...FAIL_ON_FLAG,
    verbose: { help: "List the infos too, and every target's workloads, in text output." },
    ...SETTINGS_FLAGS,
    ...SEARCH_FLAGS,
    ...RENDER_FLAGS,
  },
  examples: [
    'podfit check . --render',
    'podfit check manifests/',
    'kubectl kustomize overlays/prod | podfit check - --fail-on warning',
    'podfit check . --format sarif > podfit.sarif',
    'podfit check . --format html > podfit.html',
  ],
  async run(args) {
    const paths = inputPaths(args);
    const config = configFor(args);
    const targets = await readTargets(paths, args, config, searchFor(args, config));
    const report = checkTargets(targets, config);
    const format = FORMATS[(args.get('format') ?? 'text') as keyof typeof FORMATS];
    print(format(report, args, () => itemise(report, targets, config)));
    return exitCodeFor(report, args);
  },
};
