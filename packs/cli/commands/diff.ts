import { InputError } from '../../../policies/util/input-error';
import { diffSides, type Diff } from '../../../policies/diff/diff';
import { diffTargets } from '../../../policies/diff/diff-targets';
import type { PlatformProfile } from '../../../policies/platforms/platform';
import { EXIT, formatFlag, type ParsedArguments, type Command } from '../command';
import { print } from '../output';
import { STDIN } from '../../manifests/files/sources';
import { createTextStyle } from '../../formatters/text-style';
import { formatDiffText } from '../../formatters/diff';
import { formatDiffMarkdown } from '../../formatters/diff-markdown';
import { formatJson } from '../../formatters/json';
import { loadConfig, SETTINGS_FLAGS } from '../settings';
import { readCommitAndWorkingTree } from '../../diff/commit-revisions';
import { readPathRevisions } from '../../diff/path-revisions';
import { assertTargetsExist } from '../../diff/read-revision';
import { withRenderRun } from '../../scan/targets';
import { FAIL_ON_FLAG, isFailing } from '../exit-code';
import { RENDER_FLAGS, buildScanOptions, SEARCH_FLAGS } from '../input-flags';
import { hasFixMark } from '../../../policies/report/finding-text';
import { prepareFixMarks } from '../../fix/check-fixable';
import { suggestFixCommand } from '../suggested-commands';

export const command: Command = {
  usage: ['diff OLD NEW', 'diff --base REF [PATH…]'],
  about:
    'Compares two versions of the manifests: flavors, billed totals, cost, findings, and which pods a rollout ' +
    'replaces.\nOld problems do not fail it. Exit 1 takes a new error, and exit 2 takes bad input in something that ' +
    'the change touches.',
  flags: {
    base: { value: 'REF', help: 'Compare the working tree with this git commit. PATH defaults to the current folder.' },
    ...formatFlag('text', 'json', 'markdown'),
    ...FAIL_ON_FLAG,
    ...SETTINGS_FLAGS,
    ...SEARCH_FLAGS,
    ...RENDER_FLAGS,
  },
  examples: ['podfit diff --base origin/main --render --format markdown', 'podfit diff old/ new/'],
  async run(args) {
    const config = loadConfig(args);
    const base = args.get('base');
    const options = { ...buildScanOptions(args, config), clusterObjectPaths: args.all('cluster-objects') };
    const renders = options.render !== undefined;
    const diff = await withRenderRun({ ...options, prepareFixMarks }, async (shared) => {
      const [{ targets: before }, { targets: after, verifyFixMarks }] = await (base === undefined
        ? readPathRevisions(...getOldAndNewPaths(args), config, shared)
        : readCommitAndWorkingTree(base, args.positionals, config, shared));
      await assertTargetsExist([...before, ...after], args.all('target'));
      const compareWith = (sides: typeof after): Diff =>
        !renders && before[0] && sides[0] ? diffSides(before[0], sides[0], config) : diffTargets(before, sides, config);
      const first = compareWith(after);
      return verifyFixMarks && first.newFindings.some(hasFixMark) ? compareWith(verifyFixMarks()) : first;
    });
    print(formatDiff(diff, config.platform.profile, args));
    // A change may fix or leave alone what was broken. But an OLD that is named, and read as it is, is input.
    const isOldInput = base === undefined && (!renders || args.positionals[0] === STDIN);
    if (diff.errors.some(({ side }) => isOldInput || side === 'after')) return EXIT.badInput;
    return diff.newFindings.some(({ level }) => isFailing(level, args)) ? EXIT.failure : EXIT.pass;
  },
};

function getOldAndNewPaths({ positionals: [old, current, extra] }: ParsedArguments): [string, string] {
  if (old === undefined || current === undefined || extra !== undefined)
    throw new InputError('Give OLD and NEW, or --base REF.');
  return [old, current];
}

function formatDiff(diff: Diff, platform: PlatformProfile, args: ParsedArguments): string[] {
  const name = args.get('format');
  const newPaths = args.positionals.slice(args.has('base') ? 0 : 1);
  if (name === 'json') return formatJson(diff);
  return name === 'markdown'
    ? formatDiffMarkdown(diff, platform, suggestFixCommand(args, newPaths.length > 0 ? newPaths : ['.']))
    : formatDiffText(diff, platform, createTextStyle(process.stdout));
}
