import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { isList, isObject } from '../../policies/util/json';
import { shellWord } from '../../policies/util/shell';
import { listSome } from '../../policies/util/words';

/** npm packs these whatever the list says, or a pack runs without them. */
const NEEDS_NO_ENTRY = /^(\..*|node_modules|package(-lock)?\.json|readme.*|.*\.test\.js|.*\.tgz)$/i;

function readFilesList(folder: string): unknown {
  try {
    const manifest: unknown = JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8'));
    return isObject(manifest) ? manifest.files : undefined;
  } catch {
    // npm will say what is wrong with it.
    return undefined;
  }
}

/** An older pack lists its files in package.json. That file is the organisation's, so it is not edited. */
export function warnOfFilesList(folder: string): string[] {
  const files = readFilesList(folder);
  if (!isList(files)) return [];
  const listed = files.map(
    (entry) =>
      String(entry)
        .replace(/^\.?\//, '')
        .split('/')[0],
  );
  const hasPatterns = listed.some((entry) => entry?.includes('*'));
  const leftOut = readdirSync(folder).filter((name) => !listed.includes(name) && !NEEDS_NO_ENTRY.test(name));
  const examples = leftOut.length === 0 || hasPatterns ? '' : `, such as ${listSome(leftOut.sort())}`;
  return [
    `warning: ${join(folder, 'package.json')} has a list of "files", so the published pack leaves out any other${examples}. ` +
      'To publish all that .gitignore does not name:',
    `  (cd ${shellWord(folder)} && npm pkg delete files)`,
  ];
}
