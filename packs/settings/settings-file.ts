import { existsSync, lstatSync, readFileSync } from 'node:fs';
import { dirname, join, relative, resolve } from 'node:path';
import { InputError } from '../../policies/util/input-error';
import { isObject } from '../../policies/util/json';
import type { Path } from '../../policies/util/path';
import type { Settings } from '../../policies/settings/settings';
import { SettingsError, validateSettings, withinSetting } from '../../policies/settings/validate';
import type { Place } from '../../policies/workloads/place';
import { withClusterFiles } from './cluster-files';
import { describeBrokenLink } from '../util/broken-link';
import { findSettingLine } from './setting-lines';
import { isSettingsModule, requireSettings } from './settings-module';
import { parseSettings } from './settings-text';

export const SETTINGS_FILE = 'podfit.yaml';
/** In a generated pack, this module loads the podfit.yaml beside it and adds the custom rules. */
const SETTINGS_MODULE = 'settings.js';

/** A pack's podfit.yaml was read by itself, and names a rule that only the pack's module can define. */
export class CustomRuleError extends InputError {
  constructor(
    message: string,
    readonly module: string,
  ) {
    super(`${message} If it is a custom rule, use ${module}, which defines it, in place of this file.`);
  }
}

/** Finds the nearest podfit.yaml, from a folder upward, and returns its path from the working directory. */
export function findSettingsFile(start = '.'): string | undefined {
  for (let folder = resolve(start); ; folder = dirname(folder)) {
    const file = join(folder, SETTINGS_FILE);
    // A broken link counts as found. Otherwise the caps in that file would stop applying, and nobody would be told.
    if (lstatSync(file, { throwIfNoEntry: false })) return relative('.', file);
    if (dirname(folder) === folder) return undefined;
  }
}

/**
 * Reads a podfit.yaml, or runs a JavaScript module that exports settings, and reads the files of `clusterObjects`.
 * Keys in `overrides` replace the file's, and are checked together with them.
 * Throws an error that names the file, the line and the key that is wrong.
 */
export function loadSettings(file: string, overrides: Settings = {}): Settings {
  let text: string | undefined;
  try {
    const parsed = isSettingsModule(file) ? undefined : parseSettings(readFileSync(file));
    const stored = parsed ? parsed.stored : requireSettings(file);
    text = parsed?.text;
    const settings = validateSettings(isObject(stored) ? { ...stored, ...overrides } : stored);
    const locate = (setting: Path): Place | undefined =>
      parsed === undefined || String(setting[0]) in overrides
        ? undefined
        : { file, getLine: (path) => findSettingLine([...setting, ...path], parsed.text) };
    return resolveSettingPaths(settings, dirname(file), locate);
  } catch (error) {
    if (error instanceof SettingsError && String(error.path[0]) in overrides) throw error;
    const { message, line } = describeError(error, file, text);
    const located = `${file}${line === undefined ? '' : `:${line}`}: ${message}`;
    const module = join(dirname(file), SETTINGS_MODULE);
    const isOfCustomRule =
      text !== undefined && !overrides.customRules && namesUnknownRule(error) && existsSync(module);
    throw isOfCustomRule ? new CustomRuleError(located, module) : new InputError(located);
  }
}

/**
 * Makes settings independent of the folder that their paths start at: it reads the files of `clusterObjects`, and makes
 * `baseline` absolute. `locate` says where a setting is written.
 */
export function resolveSettingPaths(
  settings: Settings,
  folder: string,
  locate?: (setting: Path) => Place | undefined,
): Settings {
  const resolveAt = (at: Path, own: Settings): Settings => ({
    ...withinSetting(at, () =>
      withClusterFiles(own, folder, locate && ((index) => locate([...at, 'clusterObjects', index]))),
    ),
    ...(own.baseline && { baseline: resolve(folder, own.baseline) }),
  });
  const stacks = Object.entries(settings.stacks ?? {}).map(
    ([pattern, own]) => [pattern, resolveAt(['stacks', pattern], own)] as const,
  );
  return { ...resolveAt([], settings), ...(stacks.length > 0 && { stacks: Object.fromEntries(stacks) }) };
}

function namesUnknownRule(error: unknown): boolean {
  return error instanceof SettingsError && error.detail.includes('not a known rule');
}

function describeError(error: unknown, file: string, text?: string): { message: string; line?: number } {
  if (error instanceof SettingsError)
    return { message: error.message, line: text === undefined ? undefined : findSettingLine(error.path, text) };
  if (error instanceof InputError) return error;
  const { code } = error as NodeJS.ErrnoException;
  if (code === undefined) throw error;
  if (code === 'ENOENT') return { message: describeBrokenLink(file) ?? 'There is no such settings file.' };
  return { message: `The settings cannot be read (${code}).` };
}
