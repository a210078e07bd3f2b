import { groupBy } from '../../../policies/util/group-by';

/** A file or a folder to leave out. The path starts at the settings file, and that of a folder ends in a slash. */
export interface ExcludedPath {
  readonly path: string;
  readonly reason: string;
}

export interface ExcludeLine {
  /** A pattern in .gitignore syntax. */
  readonly glob: string;
  readonly reason: string;
}

const ANY = '\0';
/** A wildcard also hides what is added later, so it has to save a few lines. */
const MIN_GROUP = 3;

/**
 * Writes paths as few patterns. Paths that have one reason and differ in one step share a pattern with `*` there, if it
 * matches none of the `keptFiles`.
 */
export function toExcludeLines(excluded: readonly ExcludedPath[], keptFiles: readonly string[]): ExcludeLine[] {
  const kept = keptFiles.map((file) => file.split('/'));
  const isSafe = (pattern: string): boolean => {
    const steps = pattern.replace(/\/$/, '').split('/');
    return !kept.some((file) =>
      steps.every((step, index) => (step === ANY ? index < file.length : step === file[index])),
    );
  };
  const lines = [...groupBy(excluded, ({ reason }) => reason)].flatMap(([reason, group]) => {
    let paths = group.map(({ path }) => path);
    for (;;) {
      const patterns = groupBy(paths.flatMap(listWiderPatterns), ({ pattern }) => pattern);
      const [best] = [...patterns]
        .filter(([pattern, members]) => members.length >= MIN_GROUP && isSafe(pattern))
        .sort(([, a], [, b]) => b.length - a.length);
      if (best === undefined) return paths.map((path) => ({ glob: toGlob(path), reason }));
      const [pattern, members] = best;
      paths = [...paths.filter((path) => !members.some((member) => member.path === path)), pattern];
    }
  });
  return lines.sort((a, b) => (a.glob < b.glob ? -1 : 1));
}

/** The first step is never replaced, since that pattern would reach into every folder of the repository. */
function listWiderPatterns(path: string): { path: string; pattern: string }[] {
  const steps = path.split('/');
  return steps.flatMap((step, index) =>
    index === 0 || step === '' || step === ANY ? [] : { path, pattern: steps.with(index, ANY).join('/') },
  );
}

/** The leading slash ties a pattern to the settings file's folder. A line break cannot be escaped, so `?` stands in. */
function toGlob(path: string): string {
  return `/${path
    .replace(/[\\*?[\]]| $/g, '\\$&')
    .replace(/[\r\n]/g, '?')
    .replaceAll(ANY, '*')}`;
}
