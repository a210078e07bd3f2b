import { alignColumns } from '../../policies/util/columns';
import { LIST_NAMES, type ListName } from '../../policies/kubernetes/pod';
import { RESOURCES } from '../../policies/kubernetes/quantity';
import { listQuantitySources, type QuantitySource } from '../../policies/report/origins';
import type { Sizing } from '../../policies/sizing/sizing';

const SOURCE_WORDS: Readonly<Record<NonNullable<QuantitySource['source']>, string>> = {
  assumed: ", assumed: upstream's default",
  annotation: ', as an annotation sets it',
  setting: ', as the setting injectors states it',
  controller: "'s controller",
};

function describeSource({ from, by = '', source }: QuantitySource): string {
  return {
    manifest: 'written in the manifest',
    limit: 'defaulted from its limit',
    containers: 'defaulted from the containers',
    'limit-range': `given by ${by}`,
    'runtime-class': `given by ${by}`,
    platform: `set by ${by}`,
    injector: `injected by ${by}${source === undefined ? '' : SOURCE_WORDS[source]}`,
  }[from];
}

/**
 * Lists each container's requests and limits by where they come from, for `podfit explain`. The list is empty if all
 * are written in the manifest.
 */
export function formatQuantityOrigins(sizing: Sizing): string[] {
  const sources = listQuantitySources(sizing);
  if (sources.every(({ from }) => from === 'manifest')) return [];
  const rows = sources.flatMap((first) => {
    const words = describeSource(first);
    const group = sources.filter((each) => each.container === first.container && describeSource(each) === words);
    if (group[0] !== first) return [];
    const formatList = (list: ListName): string[] => {
      const values = RESOURCES.map((name) => group.find((each) => each.list === list && each.resource === name)?.value);
      return values.some(Boolean) ? [`${list} ${values.map((value) => value ?? '-').join(' / ')}`] : [];
    };
    return [[first.container, LIST_NAMES.flatMap(formatList).join(', '), words]];
  });
  return alignColumns(rows);
}
