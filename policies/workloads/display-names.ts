import { findCommonFolder } from '../util/common-folder';
import { formatTitle, type Identity } from './identity';
import type { Origin } from './place';

type Named = Identity & Origin;

/**
 * Returns a function that gives each workload a distinct name for reports. Workloads with the same title get their file
 * or construct added, and also their line if they share the file. With `shortensPaths`, as in a table, the folder that
 * those files have in common is left out.
 */
export function createDisplayNamer(workloads: readonly Named[], shortensPaths = false): (workload: Named) => string {
  const titles = findDuplicates(workloads.map(formatTitle));
  const paths =
    shortensPaths && titles.size > 0
      ? workloads.flatMap((each) => (titles.has(formatTitle(each)) ? (each.file ?? []) : []))
      : [];
  const folder = findCommonFolder(paths);
  const shorten = (file = ''): string => (folder === '' ? file : `…/${file.slice(folder.length)}`);
  const withFile = (workload: Named): string => `${formatTitle(workload)} (${shorten(workload.file)}`;
  const files = findDuplicates(titles.size === 0 ? [] : workloads.map(withFile));
  return (workload) => {
    const { file, line, construct } = workload;
    const title = formatTitle(workload);
    if (!titles.has(title)) return title;
    if (file === undefined) return construct === undefined ? title : `${title} (${construct})`;
    return `${withFile(workload)}${line !== undefined && files.has(withFile(workload)) ? `:${line}` : ''})`;
  };
}

function findDuplicates(texts: readonly string[]): Set<string> {
  const seen = new Set<string>();
  return new Set(texts.filter((text) => seen.size === seen.add(text).size));
}
