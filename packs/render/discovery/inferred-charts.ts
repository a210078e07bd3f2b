import { join } from 'node:path';
import { isObject } from '../../../policies/util/json';
import { listSome } from '../../../policies/util/words';
import { tryParseValues } from '../../manifests/files/ancestors';
import { peek } from '../fields';
import type { RenderFailure, Rendering } from '../rendering';
import { collectUsedFiles } from './render-candidates';
import type { RepositoryIndex } from './repository-index';
import type { TargetRoot } from './roots';
import { findValuesFiles } from './values-files';

const MAX_NAMES = 4;
const NAME_VALUES = 'Name the values that you deploy in the setting targets.';
const DISCOVER = 'podfit init --discover writes such entries.';

/** Helm's words for a template that parsed, and then stopped at `required`, at `fail` or at an unusable value. */
const TEMPLATE_STOPPED = /execution error at|executing ".*" at </;
const BROKEN_WITH_ANY_VALUES = /parse error at|no template "|nested reference|^ku(?:stomize|bectl): /;
/** Matches a template that hands all its values on, as `toYaml .Values` does. Only its installer knows those. */
const ALL_VALUES = /\.Values(?![.\w])/;
const PRINTED_VALUE = /\{\{-? *\$?\.Values\.([\w.]+) *(?:\| *s?quote *)?-?\}\}/g;

/**
 * Nothing says which values an inferred chart is deployed with, so its defaults are only a guess, and a guess must not
 * fail a run. This turns a failure for want of values into a not-sized item, and adds one for a chart that has other
 * values files. A chart in `namedPaths` is declared, so it keeps its failures and gets only a notice.
 */
export function reviewCharts(
  repository: RepositoryIndex,
  roots: readonly TargetRoot[],
  namedPaths: ReadonlySet<string>,
): TargetRoot[] {
  let valuesFiles: Map<string, string[]> | undefined;
  const usedFiles = roots.map(({ renders }) => collectUsedFiles(renders));
  return roots.map((root) => {
    const [[chart], [own, ...followed]] = [root.candidates, root.renders];
    if (chart?.type !== 'chart' || own === undefined) return root;
    const unused = ((valuesFiles ??= findValuesFiles(repository)).get(chart.folder) ?? []).filter((file) =>
      usedFiles.every((used, index) => roots[index] === root || !used.has(file)),
    );
    const names = listSome(
      unused.map((file) => repository.tree.displayName(file)),
      MAX_NAMES,
    );
    if (namedPaths.has(chart.folder)) {
      const notice = `The chart ${chart.name} is checked without ${names}. Name the values that you deploy with --values.`;
      return { ...root, unusedValues: unused, notice: unused.length > 0 ? notice : undefined };
    }

    const defaults = readDefaults(repository, chart.folder);
    const [failure] = takeFailures(own.rendering, (each) => lacksValues(each, defaults, repository));
    const advice = unused.length > 0 ? `${NAME_VALUES} ${DISCOVER}` : NAME_VALUES;
    const start = failure
      ? `it does not render with its default values (${failure.cause})`
      : 'only its default values are checked';
    const reason = `${start}${unused.length === 0 ? '' : `, and no target uses ${names}`}. ${advice}`;
    if (failure || unused.length > 0) own.rendering.gaps.push({ reason, location: chart.location });

    const isGuess =
      followed.length > 0 &&
      (unused.length > 0 ||
        hasNull(defaults) ||
        repository
          .listTemplates(chart.folder)
          .map((file) => repository.readText(file))
          .some((text) => ALL_VALUES.test(text) || printsUnsetValue(text, defaults)));
    let hasExcused = failure !== undefined;
    const isExcused = ({ cause }: RenderFailure): boolean => !BROKEN_WITH_ANY_VALUES.test(cause);
    for (const { rendering } of isGuess ? followed : []) {
      for (const { cause, subject, location } of takeFailures(rendering, isExcused)) {
        const why = `it comes from the default values of ${chart.name}, and does not render with them (${cause})`;
        rendering.gaps.push({ reason: `${why}. ${NAME_VALUES}`, subject, location });
        hasExcused = true;
      }
    }
    return { ...root, isGuess, lacksValues: hasExcused, unusedValues: unused };
  });
}

/** Removes the matching failures and returns them. A refused path and an error of the whole run always stay. */
function takeFailures({ failures }: Rendering, matches: (failure: RenderFailure) => boolean): RenderFailure[] {
  const taken = failures.filter((each) => each.path === undefined && !each.isRunWide && matches(each));
  failures.splice(0, Infinity, ...failures.filter((each) => !taken.includes(each)));
  return taken;
}

function readDefaults(repository: RepositoryIndex, chart: string): unknown {
  const file = join(chart, 'values.yaml');
  return repository.files.has(file) ? tryParseValues(repository.readText(file))?.[0] : undefined;
}

function lacksValues({ cause, location }: RenderFailure, defaults: unknown, { tree }: RepositoryIndex): boolean {
  if (!cause.includes('YAML parse error')) return TEMPLATE_STOPPED.test(cause) && !BROKEN_WITH_ANY_VALUES.test(cause);
  // A template such as `image: {{ .Values.name }}:{{ .Values.tag }}` writes broken YAML only while those are unset.
  return location !== undefined && printsUnsetValue(tree.textAt(location), defaults, ['']);
}

/** `blanks` are the values that count as unset, besides null. */
function printsUnsetValue(template: string, defaults: unknown, blanks: readonly unknown[] = []): boolean {
  return [...template.matchAll(PRINTED_VALUE)].some(([, path = '']) => {
    const value = peek(defaults, ...path.split('.'));
    return value == null || blanks.includes(value);
  });
}

/** A key without a value marks a place that the one who installs the chart has to fill in. */
function hasNull(values: unknown): boolean {
  return isObject(values) ? Object.values(values).some(hasNull) : values === null;
}
