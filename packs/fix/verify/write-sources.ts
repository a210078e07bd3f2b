import { printable } from '../../../policies/util/printable';
import { count, listSome } from '../../../policies/util/words';
import type { Config } from '../../../policies/settings/config';
import { saveFiles } from '../save-files';
import { explainUnwritable } from '../staged-file';
import type { FixOptions, FixRunResult } from '../write-files';
import { fixRendered } from './fix-rendered';

/**
 * Runs `fix --render`. Without `--write`, the changed files are only named and not printed, because sources cannot be
 * piped to kubectl and may hold Secrets.
 */
export async function fixSources(paths: readonly string[], config: Config, options: FixOptions): Promise<FixRunResult> {
  const unwritable = new Map<string, string>();
  // An unwritable file is left out before the edits are verified, so that the other files can still be written.
  const explainProtectedFile = (file: string): string | undefined => {
    const reason = explainUnwritable(file);
    if (reason !== undefined) unwritable.set(file, `The file was not edited. It ${reason}.`);
    return reason && `${file} ${reason}`;
  };
  const { files, edited, report, checkUnedited } = await fixRendered(
    paths,
    options.rules,
    config,
    options,
    explainProtectedFile,
  );
  const names = files.length === 0 ? '' : `: ${printable(listSome(files.map(({ name }) => name)))}`;
  const extent = `${count(edited, 'workload')} in ${count(files.length, 'file')}${names}`;
  if (!options.write) return { report, tally: `Would edit ${extent}. Nothing is written without --write.` };

  // The edits were verified together, so they are written together.
  const { written, errors } = await saveFiles([files], options.logger);
  const final = errors.length === 0 ? report : checkUnedited();
  const allErrors = [...final.errors, ...[...unwritable].map(([file, message]) => ({ file, message })), ...errors];
  const partly =
    written.size === 0
      ? 'No file was edited, because the edits were verified together.'
      : `Edited only ${printable([...written].join(', '))}. The findings are those from before the edits.`;
  return { report: { ...final, errors: allErrors }, tally: errors.length === 0 ? `Edited ${extent}.` : partly };
}
