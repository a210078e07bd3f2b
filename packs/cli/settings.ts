import { InputError } from '../../policies/util/input-error';
import { quoteForShell } from '../../policies/util/shell';
import { PLATFORM_IDS } from '../../policies/platforms';
import { withPlatform } from '../../policies/settings/platforms';
import type { Settings } from '../../policies/settings/settings';
import { SettingsError, validateSettings } from '../../policies/settings/validate';
import { configureRun, type RunConfig } from '../settings/run-config';
import { CustomRuleError, findSettingsFile, loadSettings, SETTINGS_FILE } from '../settings/settings-file';
import { withBaseline } from './baseline';
import type { ParsedArguments, Flags } from './command';
import { formatCommandLine } from './command-line';
import { readPlacedObjects } from '../scan/values';

export const PLATFORM_FLAG: Flags = {
  platform: {
    choices: PLATFORM_IDS,
    help: 'The platform that the pods run on. Default: the setting platform, or else cci.',
  },
};

/** For a command that reads no objects. */
export const CLUSTER_FLAGS: Flags = {
  config: {
    value: 'FILE',
    help: `The settings, in YAML or a .js module. Default: the nearest ${SETTINGS_FILE}, from here upward.`,
  },
  kubernetes: { value: 'VERSION', help: "The cluster's Kubernetes version, from 1.27 to 1.37." },
  'feature-gates': {
    value: 'GATE=true,…',
    help: 'Kubernetes feature gates that differ from the defaults of that version.',
  },
  route: {
    choices: ['auto', 'kubernetes', 'direct'],
    help: 'For the platform cci: whether pods go through a Kubernetes API server, or directly to its own API.',
  },
  ...PLATFORM_FLAG,
};

export const SETTINGS_FLAGS: Flags = {
  namespace: { value: 'NAME', short: 'n', help: 'The namespace for objects that have none, as in kubectl.' },
  'cluster-objects': {
    value: 'FILE',
    repeats: true,
    help: 'Objects that are already in the cluster, such as Namespaces, LimitRanges and quotas. May be repeated.',
  },
  ...CLUSTER_FLAGS,
};

export const APPLY_FLAG: Flags = {
  apply: {
    choices: ['auto', 'pin', 'off'],
    help:
      'The annotations to write: auto records the flavor, pin also holds the pod to it, and off writes none. Default: ' +
      'the setting apply.',
  },
};

const NAMESPACE_NAME = /^[a-z\d]([a-z\d-]{0,61}[a-z\d])?$/;

const FLAG_BY_SETTING: Readonly<Record<string, string>> = {
  kubernetesVersion: 'kubernetes',
  featureGates: 'feature-gates',
  route: 'route',
};

export function resolveSettingsFile(args: ParsedArguments): string | undefined {
  return args.get('config') ?? findSettingsFile();
}

/** The settings file, with `overrides` over it, and the flags over both. */
export function loadConfig(args: ParsedArguments, overrides: Settings = {}, writesBaseline = false): RunConfig {
  const file = resolveSettingsFile(args);
  const stored = withPlatform(
    file === undefined ? validateSettings(overrides) : loadSettingsFile(file, overrides),
    args.get('platform'),
  );
  const gates = args.get('feature-gates');
  const settings = {
    ...stored,
    kubernetesVersion: args.get('kubernetes') ?? stored.kubernetesVersion,
    route: args.get('route') ?? stored.route,
    apply: args.get('apply') ?? stored.apply,
    featureGates: gates === undefined ? stored.featureGates : { ...stored.featureGates, ...parseGates(gates) },
  };
  const namespace = parseNamespaceFlag(args);
  const extraObjects = args.all('cluster-objects').flatMap((path) => readPlacedObjects(path, args.has('allow-empty')));
  try {
    const pipeCommand = formatCommandLine(['check'], args, SETTINGS_FLAGS, ['-']);
    const config = { ...configureRun(settings as Settings, { namespace, extraObjects }), pipeCommand };
    return withBaseline(config, args, writesBaseline);
  } catch (error) {
    const flag = error instanceof SettingsError ? FLAG_BY_SETTING[String(error.path[0])] : undefined;
    if (flag === undefined || !args.has(flag)) throw error;
    throw new InputError(`--${flag}: ${(error as Error).message.replace(/, in quotes| Move it under .*/, '')}`);
  }
}

function loadSettingsFile(file: string, overrides: Settings): Settings {
  try {
    return loadSettings(file, overrides);
  } catch (error) {
    if (!(error instanceof CustomRuleError)) throw error;
    throw new InputError(`${error.message} Give it as --config ${quoteForShell(error.module)}`);
  }
}

/** As in kubectl, an empty name is none, so that a script can pass a variable that may be unset. */
function parseNamespaceFlag(args: ParsedArguments): string | undefined {
  const name = args.get('namespace')?.replace(/^=/, '');
  if (name === undefined || name === '') return undefined;
  if (NAMESPACE_NAME.test(name)) return name;
  throw new InputError(
    `--namespace is "${name}", but a namespace has up to 63 lower-case letters, digits and hyphens.`,
  );
}

function parseGates(text: string): Record<string, boolean> {
  const entries = text.split(',').map((entry): [string, boolean] => {
    const [, name, value] = /^\s*(\w+)=(true|false)\s*$/.exec(entry) ?? [];
    if (name === undefined)
      throw new InputError(`--feature-gates has "${entry}", but takes NAME=true or NAME=false, with commas between.`);
    return [name, value === 'true'];
  });
  return Object.fromEntries(entries);
}
