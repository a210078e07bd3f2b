import {
  closeSync,
  existsSync,
  fchmodSync,
  fchownSync,
  fsyncSync,
  lstatSync,
  openSync,
  readFileSync,
  realpathSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { dirname, relative, resolve, sep } from 'node:path';
import { InputError } from '../../policies/util/input-error';
import { printable } from '../../policies/util/printable';
import { count } from '../../policies/util/words';
import { Baseline, mergeEntries, type BaselineEntry, type BaselineRecord } from '../../policies/rules/baseline';
import { formatBaseline, parseBaseline } from '../../policies/settings/baseline-format';
import type { Config } from '../../policies/settings/config';
import { decodeText } from '../manifests/encoding';
import { describeBrokenLink } from '../util/broken-link';
import { describePath } from '../util/describe-path';

// Reads and writes the baseline's file. policies/rules/baseline.ts says what a baseline is.

export const WRITE_BASELINE_VARIABLE = 'PODFIT_WRITE_BASELINE';

/** The section of a rendered target is named with this prefix and the target's name. */
export const TARGET_SECTION = 'target:';

const HOW_TO_WRITE = `\`podfit check PATH --write-baseline\`, or run with ${WRITE_BASELINE_VARIABLE}=1`;
/** A write takes milliseconds, so a lock of this age was left by a process that died. */
const STALE_LOCK_MS = 10_000;

/**
 * What happens to the entries that a section already has:
 * - `replace` drops them. It is for a run that has checked all that its section stands for.
 * - `update` keeps those of objects that the run did not check. It is for runs that may share a section's name.
 * - `add` keeps them all. It is for a partial run.
 */
export type BaselineWriteMode = 'replace' | 'update' | 'add';

export function isBaselineWriteRequested(): boolean {
  const value = process.env[WRITE_BASELINE_VARIABLE] ?? '';
  if (/^(|0|false|1|true)$/.test(value)) return value === '1' || value === 'true';
  throw new InputError(printable(`${WRITE_BASELINE_VARIABLE} is "${value}", but must be 1 or 0.`));
}

/**
 * Adds the baseline that the settings name to the configuration. `section` names the run, such as `pulumi:shop/prod`.
 * If `isWriting`, the run records its findings for `writeBaseline`, and the file need not exist yet.
 */
export function openBaseline<Given extends Config>(
  config: Given,
  section: string,
  isWriting = isBaselineWriteRequested(),
): Given {
  if (config.baselineFile === undefined) {
    if (!isWriting) return config;
    throw new InputError('There is no baseline to write. Add "baseline: podfit-baseline.json" to the settings.');
  }
  const baselineFile = resolve(config.baselineFile);
  return { ...config, baselineFile, baseline: new Baseline(readSections(baselineFile, isWriting), section, isWriting) };
}

/** Writes a path for a section's name, so that the name is the same in every checkout and from every folder. */
export function toSectionPath(path: string, { baselineFile = '.' }: Pick<Config, 'baselineFile'>): string {
  return relative(dirname(resolve(baselineFile)), path).replaceAll(sep, '/') || '.';
}

/**
 * Stores what the run recorded, and returns a sentence that says so. It does nothing unless the baseline was opened for
 * writing. Other runs' sections are kept, except those for which `isObsolete` is true.
 */
export function writeBaseline(
  { baseline, baselineFile }: Config,
  mode: BaselineWriteMode,
  isObsolete: (section: string) => boolean = () => false,
): string | undefined {
  if (!baseline?.isRecording || baselineFile === undefined) return undefined;
  const records = baseline.takeRecords();
  // The file is read again under the lock, because another stack or app may have written it during this run.
  rewriteFile(baselineFile, () => {
    const sections = new Map(
      [...readSections(baselineFile, true)].filter(([name]) => records.has(name) || !isObsolete(name)),
    );
    for (const [name, record] of records) sections.set(name, combine(sections.get(name) ?? [], record, mode));
    return formatBaseline(sections);
  });
  const recorded = [...records.values()].reduce((sum, { entries }) => sum + entries.length, 0);
  return `Recorded ${count(recorded, 'finding')} in ${describePath(baselineFile)}.`;
}

function combine(stored: readonly BaselineEntry[], found: BaselineRecord, mode: BaselineWriteMode): BaselineEntry[] {
  if (mode === 'add') return mergeEntries(stored, found.entries);
  // An object's title has a space in it. An entry without one is a budget's, which every run checks.
  const isUnchecked = ({ workload }: BaselineEntry): boolean => workload.includes(' ') && !found.checked.has(workload);
  return mergeEntries(mode === 'update' ? stored.filter(isUnchecked) : [], found.entries);
}

function readSections(file: string, mayBeMissing: boolean): ReadonlyMap<string, readonly BaselineEntry[]> {
  try {
    return parseBaseline(decodeText(readFileSync(file)).text);
  } catch (error) {
    if (error instanceof InputError) {
      const place = describePath(file) + (error.line === undefined ? '' : `:${error.line}`);
      throw new InputError(
        `${place}: The baseline cannot be read. ${error.message} Correct it, or restore it from git.`,
      );
    }
    const { code } = error as NodeJS.ErrnoException;
    if (code === undefined) throw error;
    const cause = code === 'ENOENT' ? describeBrokenLink(file) : `The baseline cannot be read (${code}).`;
    if (cause === undefined && mayBeMissing) return new Map();
    const missing = `The baseline does not exist. Write it with ${HOW_TO_WRITE}.`;
    throw new InputError(`${describePath(file)}: ${cause ?? missing}`);
  }
}

/**
 * Replaces or creates the file atomically. As in git, the new text goes to `FILE.lock`, which only one run at a time
 * can create, and is then renamed.
 */
function rewriteFile(file: string, getText: () => string): void {
  let heldLock: string | undefined;
  try {
    const target = existsSync(file) ? realpathSync(file) : file;
    const descriptor = takeLock(`${target}.lock`);
    heldLock = `${target}.lock`;
    try {
      writeFileSync(descriptor, getText());
      const before = statSync(target, { throwIfNoEntry: false });
      // Root, as in a container, must not become the owner of the user's file.
      if (before && process.getuid?.() === 0) fchownSync(descriptor, before.uid, before.gid);
      if (before) fchmodSync(descriptor, before.mode);
      fsyncSync(descriptor);
    } finally {
      closeSync(descriptor);
    }
    renameSync(heldLock, target);
  } catch (error) {
    if (heldLock !== undefined) rmSync(heldLock, { force: true });
    const { code } = error as NodeJS.ErrnoException;
    if (code === undefined) throw error;
    const cause = code === 'ENOENT' ? 'its folder does not exist' : code;
    throw new InputError(`${describePath(file)}: The baseline cannot be written (${cause}), and is unchanged.`);
  }
}

function takeLock(lock: string): number {
  for (;;) {
    try {
      return openSync(lock, 'wx');
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== 'EEXIST') throw error;
    }
    const age = Date.now() - (lstatSync(lock, { throwIfNoEntry: false })?.mtimeMs ?? Date.now());
    if (Math.abs(age) > STALE_LOCK_MS) rmSync(lock, { force: true });
    // cdk8s's validations are synchronous, so this waits without a timer.
    else Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 20);
  }
}
