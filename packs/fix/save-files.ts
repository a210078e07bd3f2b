import { setImmediate } from 'node:timers/promises';
import { InputError } from '../../policies/util/input-error';
import { count } from '../../policies/util/words';
import type { ReadError } from '../../policies/workloads/inventory';
import { encodeText, type DecodedText } from '../manifests/encoding';
import type { ScanLogger } from '../scan/options';
import { describeCause, isSystemError } from '../util/system-error';
import { withCleanUp } from '../util/temp-folder';
import { StagedFile } from './staged-file';

export interface FileChange {
  /** The path as the user knows it, from the working directory. */
  readonly name: string;
  /** What podfit read. A file that holds anything else by now is left alone. */
  readonly before: DecodedText;
  readonly after: string;
}

export interface SaveResult {
  readonly written: ReadonlySet<string>;
  /** An error for each file that kept its group from being written. */
  readonly errors: readonly ReadError[];
}

/**
 * Writes edited files without losing anyone's work. The files of a group depend on each other, so none is replaced
 * unless all can be. A signal takes effect between two groups, and `logger` is then told what was written.
 */
export async function saveFiles(groups: readonly (readonly FileChange[])[], logger?: ScanLogger): Promise<SaveResult> {
  const written = new Set<string>();
  const errors: ReadError[] = [];
  const reportInterruption = (signal?: NodeJS.Signals): void => {
    if (signal === undefined) return;
    const names = written.size === 0 ? '' : `: ${[...written].join(', ')}`;
    logger?.notice?.(`Stopped by ${signal}. Wrote ${written.size} of ${count(groups.flat().length, 'file')}${names}.`);
  };
  await withCleanUp(reportInterruption, async () => {
    for (const group of groups) {
      // Node runs a signal's handler only here, where no temporary file exists.
      await setImmediate();
      errors.push(...saveGroup(group, written));
    }
  });
  return { written, errors };
}

function saveGroup(group: readonly FileChange[], written: Set<string>): ReadError[] {
  const errors: ReadError[] = [];
  const attempt = (file: string, step: () => void): void => {
    try {
      step();
    } catch (error) {
      if (!(error instanceof InputError) && !isSystemError(error)) throw error;
      const cause = error instanceof InputError ? error.message : `It cannot be written: ${describeCause(error)}.`;
      errors.push({ file, message: `The file was not edited. ${cause}` });
    }
  };
  const staged = new Map<string, StagedFile>();
  try {
    for (const { name, before, after } of group) {
      attempt(name, () => {
        const file = new StagedFile(name, encodeText(before), encodeText({ ...before, text: after }));
        staged.set(name, file);
        file.stage();
      });
    }
    if (errors.length > 0) return errors;
    for (const [name, file] of staged) attempt(name, file.ensureUnchanged.bind(file));
    if (errors.length > 0) return errors;
    for (const [name, file] of staged) {
      attempt(name, () => {
        file.commit();
        written.add(name);
      });
    }
    return errors;
  } finally {
    for (const file of staged.values()) file.discard();
  }
}
