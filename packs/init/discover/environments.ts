import { groupBy } from '../../../policies/util/group-by';
import { isObject } from '../../../policies/util/json';
import { ENVIRONMENT_NAME, ENVIRONMENTS_FOLDER, SHARED_NAME } from '../../render/discovery/environments';

export interface ValuesFile {
  /** The path from the working directory, with forward slashes. */
  readonly path: string;
  readonly values: unknown;
}

/** The values files that one deployment of a chart is made of, in the order in which Helm should get them. */
export interface ValuesSet {
  readonly name: string;
  /** The name is that of an environment, such as `prod`. Otherwise the files are only an option of the chart. */
  readonly isEnvironment: boolean;
  readonly files: readonly string[];
}

interface NamedFile extends ValuesFile {
  readonly environment: string | undefined;
  /** The other words of its path, such as `eu` in values-prod-eu.yaml. */
  readonly words: readonly string[];
}

const FILLER = /^(?:values?|helm|charts?|config|overrides?|deploy|k8s|kubernetes)$/i;
const REGION = /^(?:eu|us|uk|ap|apac|emea|asia|europe|cn|east|west|north|south|blue|green|canary)\d*$/i;

/**
 * Sorts a chart's values files into environments, by their names. Files that name the same environment are layers of
 * it, such as values-prod.yaml and values-prod-resources.yaml. But those that name a region, or set the same key, are
 * alternatives: values-prod-eu.yaml and values-prod-us.yaml each go over values-prod.yaml. A file such as
 * values-common.yaml goes under every environment.
 */
export function groupValuesFiles(chart: string, files: readonly ValuesFile[]): ValuesSet[] {
  const named = files.map((file) => readFileName(chart, file));
  const isShared = ({ environment, words }: NamedFile): boolean =>
    environment === undefined && words.every((word) => SHARED_NAME.test(word));
  const shared = named.filter(isShared);
  const toSet = (name: string, isEnvironment: boolean, own: readonly NamedFile[]): ValuesSet => ({
    name,
    isEnvironment,
    files: [...shared, ...own].map(({ path }) => path),
  });
  const others = named.filter((file) => !isShared(file));
  if (others.length === 0) return shared.length === 0 ? [] : [toSet('values', false, [])];
  return [...groupBy(others, ({ environment }) => environment)].flatMap(([environment, group]) => {
    if (environment === undefined) return group.map((file) => toSet(file.words.join('-'), false, [file]));
    const sorted = group.toSorted((a, b) => a.words.length - b.words.length);
    const isAlternative = (file: NamedFile): boolean =>
      file.words.some((word) => REGION.test(word)) ||
      (file.words.length > 0 &&
        group.some((other) => other !== file && other.words.length > 0 && setsSameKey(file.values, other.values)));
    const layers = sorted.filter((file) => !isAlternative(file));
    if (layers.length === group.length) return toSet(environment, true, layers);
    const byVariant = groupBy(sorted.filter(isAlternative), ({ words }) => {
      const regions = words.filter((word) => REGION.test(word) || /^\d+$/.test(word));
      return (regions.length > 0 ? regions : words).join('-');
    });
    // Beside a single variant, the plain environment is probably deployed too.
    const plain = byVariant.size === 1 && layers.length > 0 ? [toSet(environment, true, layers)] : [];
    return [
      ...plain,
      ...[...byVariant].map(([variant, own]) => toSet(`${environment}-${variant}`, true, [...layers, ...own])),
    ];
  });
}

function readFileName(chart: string, file: ValuesFile): NamedFile {
  const chartSteps = chart.split('/');
  const allSteps = file.path.replace(/\.ya?ml$/, '').split('/');
  const steps = allSteps.slice(
    Math.max(
      allSteps.findIndex((step, index) => step !== chartSteps[index]),
      0,
    ),
  );
  const split = (text: string): string[] => text.replace(/\b(pre|non)[-_](prod)/i, '$1$2').split(/[-_.]+/);
  const chartWords = split(chartSteps.at(-1) ?? '');
  // The chart's name says nothing about an environment. But for the chart test-app, values-test.yaml names one.
  const dropChartName = (step: string): string[] =>
    `-${split(step).join('-')}-`
      .replace(`-${chartWords.join('-')}-`, '-')
      .split('-')
      .filter((word) => !chartWords.includes(word) || ENVIRONMENT_NAME.test(word));
  const listWords = (some: readonly string[]): string[] =>
    some.flatMap(dropChartName).filter((word) => word !== '' && !FILLER.test(word) && !ENVIRONMENTS_FOLDER.test(word));

  // Whatever lies in a folder such as envs/ is an environment, whatever its name is.
  const position = steps.findLastIndex((step, index) => index < steps.length - 1 && ENVIRONMENTS_FOLDER.test(step)) + 1;
  const words = listWords(steps.slice(position));
  const own = position === 0 ? [] : listWords(steps.slice(position, position + 1));
  const isFolder = position < steps.length - 1;
  const usual = isFolder && own.length > 0 ? undefined : words.find((word) => ENVIRONMENT_NAME.test(word));
  const taken = usual === undefined ? own.filter((word) => !SHARED_NAME.test(word)) : [usual];
  const environment = taken.length > 0 ? taken.join('-') : undefined;
  return { ...file, environment, words: words.filter((word) => !taken.includes(word)) };
}

function setsSameKey(a: unknown, b: unknown): boolean {
  if (!isObject(a) || !isObject(b)) return true;
  return Object.keys(a).some((key) => Object.hasOwn(b, key) && setsSameKey(a[key], b[key]));
}
