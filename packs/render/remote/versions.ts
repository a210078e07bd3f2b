import maxSatisfying from 'semver/ranges/max-satisfying';
import validRange from 'semver/ranges/valid';

/** Whether the revision names the default branch, which the checkout is taken to be a proposal for. */
export function isDefaultRevision(revision = 'HEAD'): boolean {
  return /^(?:HEAD|(?:refs\/heads\/)?(?:main|master))$/.test(revision);
}

/** A whole semantic version. Helm takes anything else, such as `1.2` or `^1.2.0`, for a range. */
export function isExactVersion(version: string): boolean {
  return /^v?\d+\.\d+\.\d+(?:-[\w.-]+)?(?:\+[\w.-]+)?$/.test(version);
}

/** Argo CD, Flux and Helm also allow commas between the parts of a range. */
function toNodeRange(range: string): string {
  return range.replaceAll(',', ' ');
}

/** Whether the text is a range such as `1.*` or `>=1.2, <2`, rather than something that could name a tag or a branch. */
export function isVersionRange(text: string): boolean {
  return /[*^~<>=|, ]|(?:^|\.)[xX](?:\.|$)/.test(text);
}

/** Whether `findHighestVersion` can evaluate the range. Go's library has a few operators more, such as `!=`. */
export function isSupportedRange(range: string): boolean {
  return validRange(toNodeRange(range)) !== null;
}

export function findHighestVersion(versions: readonly string[], range: string): string | undefined {
  // Go's library accepts `v1.2` as a version, and lets a range that names a pre-release match any other one.
  const complete = (version: string): string => version.replace(/^v?\d+\.\d+$/, '$&.0');
  const includePrerelease = /\d-\w/.test(range);
  const highest = maxSatisfying(versions.map(complete), toNodeRange(range), { includePrerelease, loose: true });
  return versions.find((version) => complete(version) === highest);
}
