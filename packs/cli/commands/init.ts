import { InputError } from '../../../policies/util/input-error';
import { printable } from '../../../policies/util/printable';
import { quoteForShell } from '../../../policies/util/shell';
import { findPlatform } from '../../../policies/platforms';
import { SETTINGS_FILE } from '../../settings/settings-file';
import { EXIT, type ParsedArguments, type Command } from '../command';
import { print } from '../output';
import { BUNDLE_FOLDER } from '../../init/pack-template';
import { findUpgradeWarnings } from '../../init/upgrade-warnings';
import { writeBundle, writePack, writeSettingsFile } from '../../init/write-files';
import { PLATFORM_FLAG } from '../settings';
import { createTextStyle } from '../../formatters/text-style';
import { formatCommandLine } from '../command-line';
import { StderrLogger } from '../logger';

export const command: Command = {
  usage: ['init', 'init --discover', 'init --pack DIR --name NAME', 'init --pack DIR --bundle'],
  about: `Writes a commented ${SETTINGS_FILE}, or a CrossGuard pack for a whole organisation. Overwrites nothing.`,
  flags: {
    discover: {
      help: `Render this folder with your kustomize and helm, and write the ${SETTINGS_FILE} that fits it. Fetches nothing.`,
    },
    pack: { value: 'DIR', help: 'Write a pack in this folder.' },
    name: { value: 'NAME', help: "The pack's name: letters, digits, -, _ and ." },
    bundle: { help: `Write only the pack's copy of podfit, in DIR/${BUNDLE_FOLDER}. This is how a pack is upgraded.` },
    ...PLATFORM_FLAG,
  },
  examples: [
    'podfit init',
    'podfit init --discover',
    'podfit init --platform fargate',
    'podfit init --pack pod-policy --name acme-pods',
  ],
  async run(args) {
    if (args.positionals.length > 0)
      throw new InputError('init takes no path. For a pack, give --pack DIR --name NAME.');
    const folder = args.get('pack');
    if (folder !== undefined && args.has('discover')) throw new InputError('--discover does not go with --pack.');
    print((folder === undefined ? await initSettings(args) : initPack(folder, args)).map(printable));
    return EXIT.pass;
  },
};

async function initSettings(args: ParsedArguments): Promise<string[]> {
  if (args.has('name') || args.has('bundle')) throw new InputError('--name and --bundle go with --pack DIR.');
  const { profile } = findPlatform(args.get('platform'));
  if (args.has('discover')) {
    const { writeDiscoveredSettings } = await import('../../init/discover/index.js');
    const settings = await writeDiscoveredSettings(profile, new StderrLogger());
    const { summarizeDiscovery } = await import('../../init/discover/summary.js');
    return summarizeDiscovery(
      settings,
      formatCommandLine(['check'], args, {}, ['.']),
      createTextStyle(process.stdout).width,
    );
  }
  writeSettingsFile(profile);
  return [`Wrote ${SETTINGS_FILE}. Next: podfit check .`];
}

function initPack(folder: string, args: ParsedArguments): string[] {
  if (args.has('bundle')) {
    if (args.has('platform'))
      throw new InputError(`A bundle serves every platform. Set platform in the pack's ${SETTINGS_FILE}.`);
    return [`Wrote the pack's copy of podfit in ${writeBundle(folder)}/.`, ...findUpgradeWarnings(folder)];
  }
  const name = args.get('name');
  if (name === undefined) throw new InputError("--pack needs --name NAME, the pack's name in Pulumi.");
  if (!/^[a-z\d][\w.-]{0,99}$/i.test(name)) {
    throw new InputError(
      `--name is "${name}", but must start with a letter or digit and have at most 100 of letters, digits, -, _ and .`,
    );
  }
  writePack(folder, name, findPlatform(args.get('platform')).profile);
  return [
    `Wrote the pack ${name} in ${folder}. Put your settings in its ${SETTINGS_FILE}, then:`,
    `  cd ${quoteForShell(folder)} && npm install && npm test`,
    '  pulumi policy publish ORG',
  ];
}
