import * as v from 'valibot';
import { InputError } from '../util/input-error';
import { isList, isObject } from '../util/json';
import { formatPath, type Path } from '../util/path';
import { printable } from '../util/printable';
import { describeType } from '../kubernetes/field-reader';
import { DEFAULT_VERSION, GATE_NAMES, findGateConflict, parseMinorVersion, NEWEST_MINOR } from '../kubernetes/versions';
import { PROFILES } from '../platforms';
import { FIRST_RULE_IDS, PULUMI_RULE_IDS, withBuiltInRules } from '../rules';
import { BUILT_IN_KINDS } from '../workloads/kinds';
import { findMisnamedInjector } from './injectors-schema';
import { findMisplacedSetting } from './platforms';
import { customRulesSchema, settingsSchema, stacksSchema } from './schema';
import type { Settings, StackSettings } from './settings';
import { applyStackOverride } from './stacks';

export class SettingsError extends InputError {
  constructor(
    readonly path: Path,
    /** The rest of the sentence, after the setting's name. */
    readonly detail: string,
  ) {
    super(printable(path.length === 0 ? `The settings ${detail}` : `The setting ${formatPath(path)} ${detail}`));
  }
}

/** A custom rule cannot have these ids, because Pulumi or podfit's Pulumi pack already uses them as policy names. */
const RESERVED_IDS = ['all', 'apply-flavor', 'flavor-table'];

const NOT_A_LIST = 'must be a map, not a list.';

/** Checks the user's settings against the schema. Throws a SettingsError that names the first invalid key. */
export function validateSettings(input: unknown): Settings {
  if (input === undefined || input === null) return {};
  if (!isObject(input)) throw new SettingsError([], `must be a map, not ${describeType(input)}.`);
  // In YAML, a key whose entries are all commented out is null, so null counts as not set.
  const given = Object.fromEntries(Object.entries(input).filter(([, value]) => value !== null && value !== undefined));
  if (Object.keys(given).length === 0) return {};
  const { customRules = [], stacks, ...stored } = given;
  assertSchema(customRulesSchema, customRules, ['customRules']);
  const custom = (given as Settings).customRules ?? [];
  const taken = [...RESERVED_IDS, ...FIRST_RULE_IDS];
  assertNoDuplicates([...taken, ...custom.map(({ id }) => id)], taken.length, ['customRules'], 'id');
  const ids = [...new Set([...withBuiltInRules(custom).map(({ id }) => id), ...PULUMI_RULE_IDS])];
  const misplaced = findMisplacedSetting(stored) ?? findMisnamedInjector(stored.injectors);
  if (misplaced) throw new SettingsError(...misplaced);
  assertSchema(settingsSchema(ids), stored, []);
  if (isList(stored.argoPlugins)) throw new SettingsError(['argoPlugins'], NOT_A_LIST);

  if (typeof given.kubernetesVersion === 'number') given.kubernetesVersion = String(given.kubernetesVersion);
  const settings = given as Settings;
  checkGates(settings);
  const builtIn = [...BUILT_IN_KINDS, ...PROFILES.flatMap(({ kinds }) => kinds)];
  const known = builtIn.map(({ group, kind }) => `${group}/${kind}`);
  // A kind with several templates has an entry for each.
  const added = (settings.customKinds ?? []).map(({ group, kind, template }) =>
    known.includes(`${group}/${kind}`) ? `${group}/${kind}` : `${group}/${kind} at ${template}`,
  );
  assertNoDuplicates([...known, ...added], known.length, ['customKinds'], 'kind');
  return stacks === undefined ? settings : { ...settings, stacks: validateStacks(stacks, settings) };
}

/** Every entry is checked in every host, so that a mistake shows before the stack that it names is previewed. */
function validateStacks(stacks: unknown, settings: Settings): Settings['stacks'] {
  if (isList(stacks)) throw new SettingsError(['stacks'], NOT_A_LIST);
  assertSchema(stacksSchema, stacks, ['stacks']);
  const entries = Object.entries(stacks as Record<string, StackSettings | null>).map(([pattern, given]) => {
    const override = given ?? {};
    withinSetting(['stacks', pattern], () => {
      if (isList(override)) throw new SettingsError([], NOT_A_LIST);
      const nested = ['stacks', 'customRules'].find((key) => key in override);
      if (nested !== undefined) throw new SettingsError([nested], 'cannot differ from stack to stack.');
      validateSettings(applyStackOverride({ ...settings, stacks: undefined }, override));
    });
    return [pattern, override] as const;
  });
  return Object.fromEntries(entries);
}

/** Runs a check of settings that are nested under `path`, so that its error names the whole path. */
export function withinSetting<Result>(path: Path, check: () => Result): Result {
  try {
    return check();
  } catch (error) {
    throw error instanceof SettingsError ? new SettingsError([...path, ...error.path], error.detail) : error;
  }
}

export function getKubernetesMinor({ kubernetesVersion = DEFAULT_VERSION }: Settings): number {
  return parseMinorVersion(kubernetesVersion) ?? NEWEST_MINOR;
}

function assertSchema(schema: v.GenericSchema, value: unknown, base: Path): void {
  const { issues } = v.safeParse(schema, value, { abortPipeEarly: true });
  if (issues === undefined) return;
  // A misspelt key causes two issues, an unknown key and a missing one. The unknown key is the better hint.
  const issue = issues.find(({ expected }) => expected === 'never') ?? issues[0];
  const steps = issue.path ?? [];
  const path = [...base, ...steps.map(({ key }) => (typeof key === 'number' ? key : String(key)))];
  const listAt = steps.findIndex(({ type, input }) => type === 'object' && isList(input));
  if (listAt >= 0) throw new SettingsError(path.slice(0, base.length + listAt), NOT_A_LIST);
  throw new SettingsError(path, issue.message);
}

/** Throws if a name repeats. The first `builtIn` names are podfit's own, and the rest are the entries of `setting`. */
function assertNoDuplicates(names: readonly string[], builtIn: number, setting: Path, key: string): void {
  const repeat = names.findIndex((name, index) => names.indexOf(name) < index);
  if (repeat >= 0)
    throw new SettingsError(
      [...setting, repeat - builtIn, key],
      `repeats ${names[repeat] ?? ''}, which is already defined.`,
    );
}

function checkGates(settings: Settings): void {
  for (const gate of GATE_NAMES) {
    const isOn = settings.featureGates?.[gate];
    const conflict = isOn === undefined ? undefined : findGateConflict(gate, isOn, getKubernetesMinor(settings));
    if (conflict !== undefined) throw new SettingsError(['featureGates', gate], `${conflict}.`);
  }
}
