import { existsSync } from 'node:fs';
import { isAbsolute, relative, resolve } from 'node:path';
import { InputError } from '../../../policies/basics/input-error';
import { valueAt, type JsonObject } from '../../../policies/basics/json';
import { diffSides, type Diff } from '../../../policies/diff/diff';
import type { Broken, Compared, Side } from '../../../policies/diff/side';
import type { Profile } from '../../../policies/platforms/platform';
import type { Config } from '../../../policies/settings/config';
import { describeDeadLink } from '../../dead-link';
import { EXIT, formatFlag, print, type Arguments, type Command } from '../command';
import { valuesIn } from '../input/ancestors';
import { partsOf } from '../input/documents';
import { withCommit } from '../input/git';
import { STDIN, type Search } from '../input/sources';
import { paintFor } from '../output/colour';
import { formatDiffMarkdown, formatDiffText } from '../output/diff';
import { formatJson } from '../output/json';
import { checkAll, FAIL_ON_FLAG, isFailing, scan } from '../scan';
import { SEARCH_FLAGS, searchFor } from '../search';
import { configFor, SETTINGS_FLAGS } from '../settings';

export const command: Command = {
  usage: ['diff OLD NEW', 'diff --base REF [PATH…]'],
  about:
    'Compares two versions of the manifests: flavors, billed totals, cost, findings and what rolls.\n' +
    'Only a new error gives exit 1, so old findings do not stand in the way.',
  flags: {
    base: { value: 'REF', help: 'Compare the working tree with this git commit. PATH defaults to the current folder.' },
    ...formatFlag('text', 'json', 'markdown'),
    ...FAIL_ON_FLAG,
    ...SETTINGS_FLAGS,
    ...SEARCH_FLAGS,
  },
  examples: ['podfit diff old/ new/', 'podfit diff --base origin/main manifests/ --format markdown'],
  run(args) {
    const config = configFor(args);
    const base = args.get('base');
    const [before, after] = base === undefined ? sidesOfPaths(args, config) : sidesOfCheckout(base, args, config);
    const diff = diffSides(before, after, config);
    print(format(diff, config.platform.profile, args.get('format')));
    // A change that mends a broken file in the base must be able to pass.
    if ((base === undefined ? diff : after.report).errors.length > 0) return EXIT.badInput;
    return diff.newFindings.some(({ level }) => isFailing(level, args)) ? EXIT.failure : EXIT.pass;
  },
};

function format(diff: Diff, platform: Profile, name: string | undefined): string[] {
  if (name === 'json') return formatJson(diff);
  return name === 'markdown'
    ? formatDiffMarkdown(diff, platform)
    : formatDiffText(diff, platform, paintFor(process.stdout));
}

/** File names are compared from `root`. */
function readSide(paths: readonly string[], root: string, config: Config, search?: Search): Side {
  const localName = (file: string | undefined): string => (file === undefined ? '' : relative(root, file));
  const objects: Pick<Compared, 'workload' | 'object'>[] = [];
  const broken: Broken[] = [];
  const inventory = scan(paths, config, search, {
    onDocument({ value }, items) {
      for (const { root: path, workload } of items)
        objects.push({ workload, object: valueAt(value, path) as JsonObject });
    },
    onFile({ source, decoded }, isWhole) {
      for (const text of isWhole ? [] : brokenParts(decoded?.text ?? ''))
        broken.push({ localFile: localName(source.name), text });
    },
  });
  const report = checkAll(inventory, config);
  const members = objects.flatMap((read, index) => {
    const entry = report.workloads[index];
    return entry ? { ...read, entry, localFile: localName(entry.file) } : [];
  });
  return { report, members, broken, localName };
}

/** A fault that lies in no one part is the whole file's. */
function brokenParts(text: string): string[] {
  const parts = [...partsOf(text)].flatMap((part) => (valuesIn(part.text) === undefined ? part.text : []));
  return parts.length > 0 ? parts : [text];
}

function sidesOfPaths(args: Arguments, config: Config): [Side, Side] {
  const [old, current, extra] = args.positionals;
  if (old === undefined || current === undefined || extra !== undefined)
    throw new InputError('Give OLD and NEW, or --base REF.');
  if (old === STDIN && current === STDIN) throw new InputError('Only one side can be standard input.');
  const missing = [old, current].find((path) => path !== STDIN && !existsSync(path));
  if (missing !== undefined)
    throw new InputError(`${missing}: ${describeDeadLink(missing) ?? 'There is no such file or folder.'}`);
  const search = searchFor(args, config);
  return [readSide([old], old, config, search), readSide([current], current, config, search)];
}

function sidesOfCheckout(ref: string, args: Arguments, config: Config): [Side, Side] {
  const { positionals } = args;
  const search = searchFor(args, config);
  if (positionals.includes(STDIN)) throw new InputError('--base compares files of the checkout, not standard input.');
  const paths =
    positionals.length === 0
      ? ['.']
      : positionals.map((path) => (isAbsolute(path) ? relative('.', path) || '.' : path));
  return withCommit(ref, paths, ({ folder, ignored }) => {
    const old = paths.filter((path) => existsSync(resolve(folder, path)));
    // A path that is on one side alone was added or removed. One that is on neither is reported.
    const current = paths.filter((path) => existsSync(path) || !old.includes(path));
    const before = readSide(old, '.', config, { ...search, base: folder });
    const errors = before.report.errors.map((error) => ({ ...error, file: `${ref}:${error.file ?? ''}` }));
    return [
      { ...before, report: { ...before.report, errors } },
      readSide(current, '.', config, { ...search, ignored }),
    ];
  });
}
