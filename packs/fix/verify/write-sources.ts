import { InputError } from '../../../policies/util/input-error';
import { printable } from '../../../policies/util/printable';
import { count, listSome } from '../../../policies/util/words';
import type { Config } from '../../../policies/settings/config';
import { encodeText } from '../../manifests/encoding';
import type { FixOptions, FixRunResult } from '../write-files';
import { replaceFile } from '../../util/write-file';
import { fixRendered } from './fix-rendered';

/**
 * Runs `fix --render`. Without `--write`, the changed files are only named and not printed, because sources cannot be
 * piped to kubectl and may hold Secrets.
 */
export async function fixSources(paths: readonly string[], config: Config, options: FixOptions): Promise<FixRunResult> {
  const { files, edited, report } = await fixRendered(paths, options.rules, config, options);
  const names = files.size === 0 ? '' : `: ${printable(listSome([...files.keys()]))}`;
  const extent = `${count(edited, 'workload')} in ${count(files.size, 'file')}${names}`;
  if (!options.write) return { report, tally: `Would edit ${extent}. Nothing is written without --write.` };

  const errors = [...files].flatMap(([file, text]) => {
    try {
      replaceFile(file, encodeText(text));
      return [];
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      return { file, message: error.message };
    }
  });
  const tally =
    errors.length === 0
      ? `Edited ${extent}.`
      : `Wrote only ${files.size - errors.length} of ${count(files.size, 'file')}. The findings are those with all of them written.`;
  return { report: { ...report, errors: [...report.errors, ...errors] }, tally };
}
