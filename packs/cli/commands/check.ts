import type { Report } from '../../../policies/report/report';
import { formatFlag, print, type Arguments, type Command } from '../command';
import { paintFor } from '../output/colour';
import { formatGithub } from '../output/github';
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
  text: (report, args) => formatText(report, paintFor(process.stdout), args.has('verbose'), args.has('target')),
  json: formatJson,
  sarif: (report, args) => formatSarif(report, settingsFileFor(args)),
  github: formatGithub,
  markdown: formatMarkdown,
  junit: (report, args) => formatJunit(report, ({ level }) => isFailing(level, args)),
} satisfies Record<string, (report: Report, args: Arguments) => string[]>;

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
  ],
  async run(args) {
    const paths = inputPaths(args);
    const config = configFor(args);
    const report = checkTargets(await readTargets(paths, args, config, searchFor(args, config)), config);
    print(FORMATS[(args.get('format') ?? 'text') as keyof typeof FORMATS](report, args));
    return exitCodeFor(report, args);
  },
};
