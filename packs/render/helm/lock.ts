import { peekScalar, peekText } from '../fields';
import { findHighestVersion, isSupportedRange } from '../remote/versions';
import { RenderError } from '../rendering';

/**
 * Returns the version to fetch for a dependency: that in the chart's lock file, if the chart has one. Like
 * `helm dependency build`, it fails if the lock file was written for other dependencies.
 */
export function findLockedVersion(dependency: unknown, locked: readonly unknown[] | undefined): string | undefined {
  const [name = '', range] = [peekText(dependency, 'name'), peekScalar(dependency, 'version')];
  if (locked === undefined) return range;
  const readUrl = (entry: unknown): string => peekText(entry, 'repository')?.replace(/\/+$/, '') ?? '';
  // The lock file has the URL in place of an alias such as `@stable`.
  const hasSameUrl = (entry: unknown): boolean =>
    /^@|^alias:/.test(readUrl(dependency)) || readUrl(entry) === readUrl(dependency);
  const versions = locked
    .filter((entry) => peekText(entry, 'name') === name && hasSameUrl(entry))
    .map((entry) => peekScalar(entry, 'version') ?? '');
  const isComparable = range !== undefined && isSupportedRange(range);
  const version =
    versions.find((each) => each === range) ?? (isComparable ? findHighestVersion(versions, range) : versions[0]);
  if (version !== undefined) return version;
  throw new RenderError(
    `The lock file is out of sync with the dependency ${[name, range ?? []].flat().join(' ')}, so Helm refuses it. Run \`helm dependency update\`.`,
  );
}
