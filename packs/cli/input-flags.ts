import { isatty } from 'node:tty';
import { InputError } from '../../policies/util/input-error';
import type { Config } from '../../policies/settings/config';
import { hasPipedInput, readSource, STANDARD_INPUT, STDIN } from '../manifests/files/sources';
import type { ScanOptions } from '../scan/options';
import { tuneForLongRun } from '../util/runtime';
import type { ParsedArguments, Flags } from './command';
import { StderrLogger } from './logger';
import { readPrefixFile } from './prefix-file';
import { resolveSettingsFile } from './settings';

export const ALLOW_EMPTY_FLAG: Flags = {
  'allow-empty': {
    help: 'Accept empty standard input. Otherwise it is exit 2, since the command before the pipe may have failed.',
  },
};

export const SEARCH_FLAGS: Flags = {
  exclude: {
    value: 'GLOB',
    repeats: true,
    help: 'Skip the files that match this pattern, written as in .gitignore. May be repeated.',
  },
  ...ALLOW_EMPTY_FLAG,
};

export const RENDER_FLAGS: Flags = {
  render: {
    help:
      'Render Kustomize, Helm, Argo CD and Flux with your kustomize and helm. Each target, such as an overlay or a ' +
      'cluster, is checked separately.',
  },
  'no-render': { help: 'Do not render, even if the settings say render: true.' },
  target: {
    value: 'NAME',
    repeats: true,
    help: 'With --render, check only this target. May be a glob, and may be repeated.',
  },
  values: {
    value: 'FILE',
    short: 'f',
    repeats: true,
    help: 'With --render, values for the one chart that is given as the path, as in Helm. May be repeated.',
  },
  set: { value: 'KEY=VALUE', repeats: true, help: 'A value for that chart, as in Helm. May be repeated.' },
  'allow-remote': {
    value: 'PREFIX',
    repeats: true,
    help: 'With --render, allow downloads of bases and charts whose address starts like this. May be repeated.',
  },
  'allow-remote-file': {
    value: 'FILE',
    repeats: true,
    help: 'A file of such addresses, one on each line, with # comments. May be repeated.',
  },
  'no-cache': { help: 'With --render, do not use the download cache, whose folder PODFIT_CACHE_DIR sets.' },
};

/** Returns the paths on the command line, or standard input if there are none and something is piped in. */
export function getInputPaths({ positionals, has }: ParsedArguments): readonly string[] {
  if (positionals.length > 0) return positionals;
  if (!hasPipedInput(has('allow-empty'))) throw new InputError('Name a file or a folder, or - for standard input.');
  return [STDIN];
}

/** Reads standard input for `fn` and `post-render`, which Kustomize and Helm run in the middle of a render. */
export function readFilterInput({ positionals: [extra] }: ParsedArguments): string {
  if (extra !== undefined && extra !== STDIN) throw new InputError('This command reads standard input, and no path.');
  if (isatty(0)) throw new InputError('This command is run by Kustomize or Helm. See its --help.');
  return readSource(STANDARD_INPUT).text;
}

/** Turns the flags above into the plain options that the layers below the command take. */
export function buildScanOptions(args: ParsedArguments, config: Pick<Config, 'render'>): ScanOptions {
  const exclude = args.all('exclude');
  const outward = exclude.find((glob) => /^!?\.\.\//.test(glob));
  if (outward !== undefined)
    throw new InputError(`--exclude is "${outward}", but a glob cannot start with "..". Give it from the path named.`);
  return {
    exclude,
    allowsEmpty: args.has('allow-empty'),
    settingsFile: resolveSettingsFile(args),
    render: shouldRender(args, config)
      ? {
          targets: args.all('target'),
          chartValues:
            args.has('values') || args.has('set')
              ? { files: args.all('values').flatMap((list) => list.split(',')), assignments: args.all('set') }
              : undefined,
          allowRemote: [...args.all('allow-remote'), ...args.all('allow-remote-file').flatMap(readPrefixFile)],
          skipsCache: args.has('no-cache'),
        }
      : undefined,
    logger: new StderrLogger(),
    onLongRun: tuneForLongRun,
  };
}

function shouldRender(args: ParsedArguments, config: Pick<Config, 'render'>): boolean {
  if (args.has('render') && args.has('no-render')) throw new InputError('Give --render or --no-render, not both.');
  const renders = args.has('render') || (config.render && !args.has('no-render'));
  const unusedFlag = renders
    ? undefined
    : ['target', 'values', 'set', 'allow-remote', 'allow-remote-file'].find(args.has);
  if (unusedFlag !== undefined) throw new InputError(`--${unusedFlag} needs --render.`);
  return renders;
}
