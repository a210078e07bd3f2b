import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { isList, isObject } from '../../policies/util/json';
import { quoteForShell } from '../../policies/util/shell';
import { listSome } from '../../policies/util/words';
import { listBundleDependencies } from './pack-template';

/** npm publishes these whatever `files` says, or the pack runs without them. */
const NEEDS_NO_ENTRY = /^(\..*|node_modules|package(-lock)?\.json|readme.*|.*\.test\.js|.*\.tgz)$/i;

/**
 * Says what to change in the package.json of a generated pack that has just got a newer copy of podfit.
 * That file belongs to the organisation, so podfit does not edit it. Each warning ends with a command to run.
 */
export function findUpgradeWarnings(folder: string): string[] {
  const manifest = readPackageJson(folder);
  if (!isObject(manifest)) return [];
  return [...warnOfMissingDependencies(manifest.dependencies, folder), ...warnOfFilesList(manifest.files, folder)];
}

function readPackageJson(folder: string): unknown {
  try {
    return JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8'));
  } catch {
    // npm will say what is wrong with the file.
    return undefined;
  }
}

function warnOfMissingDependencies(listed: unknown, folder: string): string[] {
  const missing = Object.entries(listBundleDependencies()).filter(([name]) => !(isObject(listed) && name in listed));
  if (missing.length === 0) return [];
  const names = missing.map(([name]) => name).join(', ');
  const specifiers = missing.map(([name, range]) => quoteForShell(`${name}@${range}`)).join(' ');
  return [
    `warning: ${join(folder, 'package.json')} does not list ${names}, which this version of podfit uses. Run:`,
    `  (cd ${quoteForShell(folder)} && npm install ${specifiers})`,
  ];
}

/** Packs of the first release have a list of `files`, which leaves out any file that the organisation adds. */
function warnOfFilesList(files: unknown, folder: string): string[] {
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
    `  (cd ${quoteForShell(folder)} && npm pkg delete files)`,
  ];
}
