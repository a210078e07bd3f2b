import { existsSync, lstatSync, mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join, relative, sep } from 'node:path';
import { InputError } from '../../../policies/util/input-error';
import { printable } from '../../../policies/util/printable';
import { shellWord } from '../../../policies/util/shell';
import { listSome } from '../../../policies/util/words';
import { listingOf } from '../../../policies/platforms';
import { SETTINGS_FILE } from '../../settings/settings-file';
import { EXIT, print, type Arguments, type Command } from '../command';
import { BUNDLE, bundleFiles, packFiles, type Files } from '../../init/pack-template';
import { warnOfFilesList } from '../../init/published-files';
import { SCHEMA_PATH, settingsTemplate } from '../../init/settings-template';
import { PACKAGE_ROOT } from '../../util/installation';
import { PLATFORM_FLAG } from '../settings';

export const command: Command = {
  usage: ['init', 'init --pack DIR --name NAME', 'init --pack DIR --bundle'],
  about: `Writes a commented ${SETTINGS_FILE}, or a CrossGuard pack for a whole organisation. Overwrites nothing.`,
  flags: {
    pack: { value: 'DIR', help: 'Write a pack in this folder.' },
    name: { value: 'NAME', help: "The pack's name: letters, digits, -, _ and ." },
    bundle: { help: `Write only the pack's copy of podfit, in DIR/${BUNDLE}. This is how a pack is upgraded.` },
    ...PLATFORM_FLAG,
  },
  examples: ['podfit init', 'podfit init --platform fargate', 'podfit init --pack pod-policy --name acme-pods'],
  run(args) {
    if (args.positionals.length > 0)
      throw new InputError('init takes no path. For a pack, give --pack DIR --name NAME.');
    const folder = args.get('pack');
    print((folder === undefined ? initSettings(args) : initPack(folder, args)).map(printable));
    return EXIT.pass;
  },
};

function initSettings(args: Arguments): string[] {
  if (args.has('name') || args.has('bundle')) throw new InputError('--name and --bundle go with --pack DIR.');
  // The project's own copy, where there is one, is at the same path for the whole team.
  const root = existsSync('node_modules/podfit/dist') ? 'node_modules/podfit' : PACKAGE_ROOT;
  const schema = relative('.', join(root, 'dist', SCHEMA_PATH))
    .split(sep)
    .join('/');
  const { profile } = listingOf(args.get('platform'));
  writeNew('.', { [SETTINGS_FILE]: settingsTemplate(schema.startsWith('.') ? schema : `./${schema}`, profile) });
  return [`Wrote ${SETTINGS_FILE}. Next: podfit check .`];
}

function initPack(folder: string, args: Arguments): string[] {
  if (args.has('bundle')) {
    if (args.has('platform'))
      throw new InputError(`A bundle serves every platform. Set platform in the pack's ${SETTINGS_FILE}.`);
    if (!existsSync(join(folder, 'PulumiPolicy.yaml')))
      throw new InputError(`${folder} holds no pack. Write one with --name.`);
    if (existsSync(join(folder, BUNDLE))) throw new InputError(`${join(folder, BUNDLE)} exists. Delete it first.`);
    writeNew(folder, bundleFiles());
    return [`Wrote the pack's copy of podfit in ${join(folder, BUNDLE)}/.`, ...warnOfFilesList(folder)];
  }
  const name = args.get('name');
  if (name === undefined) throw new InputError("--pack needs --name NAME, the pack's name in Pulumi.");
  if (!/^[a-z\d][\w.-]{0,99}$/i.test(name)) {
    throw new InputError(
      `--name is "${name}", but must start with a letter or digit and have at most 100 of letters, digits, -, _ and .`,
    );
  }
  writeNew(folder, { ...packFiles(name, listingOf(args.get('platform')).profile), ...bundleFiles() });
  return [
    `Wrote the pack ${name} in ${folder}. Put your settings in its ${SETTINGS_FILE}, then:`,
    `  cd ${shellWord(folder)} && npm install && npm test`,
    '  pulumi policy publish ORG',
  ];
}

/** Writes all the files, or none if one of them exists. */
function writeNew(folder: string, files: Files): void {
  const entries = Object.entries(files).map(([name, content]): [string, string] => [join(folder, name), content]);
  try {
    const existing = entries.flatMap(([path]) => (lstatSync(path, { throwIfNoEntry: false }) ? path : []));
    if (existing.length > 0)
      throw new InputError(`Nothing was written, because this already exists: ${listSome(existing, 3)}.`);
    for (const [path, content] of entries) {
      mkdirSync(dirname(path), { recursive: true });
      writeFileSync(path, content, { flag: 'wx' });
    }
  } catch (error) {
    const { code, path } = error as NodeJS.ErrnoException;
    throw code === undefined ? error : new InputError(`${path ?? folder} cannot be written (${code}).`);
  }
}
