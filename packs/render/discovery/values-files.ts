import { basename, dirname, join, relative, sep } from 'node:path';
import { peekList, peekText } from '../fields';
import { tryParseValues } from '../../manifests/files/ancestors';
import { ENVIRONMENTS_FOLDER } from './environments';
import type { RepositoryIndex } from './repository-index';

const TOP_LEVEL_KEY = /^["']?([\w.-]+)["']?[ \t]*:(?=\s|$)/gm;
const VALUE_IN_TEMPLATE = /\.Values\.(\w+)/g;
/** Helm's own convention, as in values-prod.yaml and values.prod.yaml. */
const CONVENTIONAL_NAME = /^values[-_.].+\.ya?ml$/;
/** The values in these folders serve the chart's tests and documentation. */
const NOT_DEPLOYED = /(?:^|\/)(?:ci|tests?|e2e|testdata|unittests?|examples?|samples?|docs?|crds|files|\.[^/.][^/]*)\//;

/** A chart must know this share of a file's top-level keys, unless the file's name and place leave no doubt. */
const MIN_KNOWN_SHARE = 0.5;

interface ChartKeys {
  readonly folder: string;
  /** The folder's path from the repository's root. */
  readonly steps: readonly string[];
  /** The top-level keys of values that the chart has a default for, or that a template or a subchart reads. */
  readonly keys: ReadonlySet<string>;
}

/**
 * Finds the values files of each chart, apart from its own values.yaml. Nothing in a repository says which chart a file
 * is for, so this goes by where the file lies and by whether the chart knows its keys. The result is by chart folder.
 */
export function findValuesFiles(repository: RepositoryIndex): Map<string, string[]> {
  const toSteps = (path: string): string[] => relative(repository.tree.root, path).split(sep).filter(Boolean);
  const charts = [...repository.charts.keys()]
    .filter((folder) => !repository.isInChart(folder))
    .map((folder) => ({ folder, steps: toSteps(folder), keys: listKnownKeys(repository, folder) }));
  const found = new Map<string, string[]>();
  for (const file of repository.files.keys()) {
    if (!/\.ya?ml$/.test(file) || repository.isInChart(file) || repository.listings.isListed(file)) continue;
    if (repository.charts.has(dirname(file)) && /^(?:Chart|values|requirements)\.yaml$/.test(basename(file))) continue;
    const keys = listTopLevelKeys(repository.readText(file));
    const isObject = keys.includes('apiVersion') && keys.includes('kind');
    const chart = keys.length === 0 || isObject ? undefined : pickChart(toSteps(file), keys, charts);
    if (chart !== undefined) found.set(chart, [...(found.get(chart) ?? []), file]);
  }
  return found;
}

function listTopLevelKeys(text: string): string[] {
  return [...text.matchAll(TOP_LEVEL_KEY)].map(([, key = '']) => key);
}

function listKnownKeys(repository: RepositoryIndex, folder: string): Set<string> {
  const read = (name: string): string => (repository.files.has(name) ? repository.readText(name) : '');
  const [chart] = tryParseValues(read(join(folder, 'Chart.yaml'))) ?? [];
  const subcharts = peekList(chart, 'dependencies').flatMap(
    (each) => peekText(each, 'alias') ?? peekText(each, 'name') ?? [],
  );
  return new Set([
    ...listTopLevelKeys(read(join(folder, 'values.yaml'))),
    ...repository
      .listTemplates(folder)
      .flatMap((template) => [...read(template).matchAll(VALUE_IN_TEMPLATE)].map(([, key = '']) => key)),
    ...subcharts,
    ...(subcharts.length > 0 ? ['global'] : []),
  ]);
}

/** Of the charts that a file may be for, takes the one that holds it, else the one that it names, else the nearest. */
function pickChart(file: readonly string[], keys: readonly string[], charts: readonly ChartKeys[]): string | undefined {
  const countShared = ({ steps }: ChartKeys): number => {
    const firstDifference = steps.findIndex((step, index) => step !== file[index]);
    return firstDifference < 0 ? steps.length : firstDifference;
  };
  // A file in a chart's folder is not for a chart outside that folder.
  const depth = charts.reduce(
    (most, chart) => (countShared(chart) === chart.steps.length ? Math.max(most, chart.steps.length) : most),
    0,
  );
  const ranked = charts.flatMap((chart) => {
    const { folder, steps, keys: known } = chart;
    const shared = countShared(chart);
    if (shared < depth) return [];
    const [distance, below] = [steps.length - shared, file.slice(shared).join('/')];
    const share = keys.filter((key) => known.has(key)).length / keys.length;
    if (distance > 0 && share === 0) return [];
    // In env/test/, "test" is an environment.
    const isOfEnvironment = file.slice(shared).some((step) => ENVIRONMENTS_FOLDER.test(step));
    if (NOT_DEPLOYED.test(below) && !isOfEnvironment) return [];
    const isNamed = steps.length > 0 && hasWord(below, steps.at(-1) ?? '');
    const isConventional = distance <= 1 && !below.includes('/') && CONVENTIONAL_NAME.test(below);
    const looksLikeValues = /values/i.test(below) || isOfEnvironment || isNamed || (distance === 0 && steps.length > 0);
    const fits = isConventional || (share >= MIN_KNOWN_SHARE && looksLikeValues);
    return fits ? { folder, score: [distance === 0 ? 1 : 0, isNamed ? 1 : 0, -distance, share] } : [];
  });
  const [best] = ranked.sort((a, b) => b.score.map((each, index) => each - (a.score[index] ?? 0)).find(Boolean) ?? 0);
  return best?.folder;
}

function hasWord(path: string, word: string): boolean {
  const separate = (text: string): string => `-${text.toLowerCase().replace(/[^a-z\d]+/g, '-')}-`;
  return separate(path).includes(separate(word));
}
