import { isObject, type JsonObject } from '../../util/json';
import { isUnresolved, peek, peekList, peekText } from '../../kubernetes/field-reader';

/** One requirement of a label selector. An entry of `matchLabels` is an `In` with one value. */
interface LabelRequirement {
  readonly key: string;
  readonly operator: unknown;
  readonly values: readonly unknown[];
}

/** An OpenKruise SidecarSet, which adds its containers to the pods that it selects. */
export interface SidecarSetSpec {
  readonly selector: readonly LabelRequirement[];
  readonly namespace: string | undefined;
  readonly namespaceSelector: readonly LabelRequirement[];
  /** The names of the containers that it adds. The list is empty while its injection is paused. */
  readonly containers: readonly string[];
}

export function readSidecarSet({ spec }: JsonObject): SidecarSetSpec {
  const containers = [...peekList(spec, 'initContainers'), ...peekList(spec, 'containers')];
  const isPaused = peek(spec, 'injectionStrategy', 'paused') === true;
  return {
    selector: readSelector(peek(spec, 'selector')),
    namespace: peekText(spec, 'namespace'),
    namespaceSelector: readSelector(peek(spec, 'namespaceSelector')),
    containers: isPaused ? [] : containers.map((container) => peekText(container, 'name') ?? ''),
  };
}

function readSelector(selector: unknown): LabelRequirement[] {
  const labels = peek(selector, 'matchLabels');
  return [
    ...Object.entries(isObject(labels) ? labels : {}).map(([key, value]) => ({ key, operator: 'In', values: [value] })),
    ...peekList(selector, 'matchExpressions').map((each) => ({
      key: peekText(each, 'key') ?? '',
      operator: peek(each, 'operator'),
      values: peekList(each, 'values'),
    })),
  ];
}

/** Whether the labels meet every requirement, or may do so once their values are known. */
export function maySelectLabels(selector: readonly LabelRequirement[], getLabel: (key: string) => unknown): boolean {
  return selector.every(({ key, operator, values }) => {
    const value = getLabel(key);
    if (operator === 'Exists' || operator === 'DoesNotExist') return (value !== undefined) === (operator === 'Exists');
    if (isUnresolved(value) || (value !== undefined && values.some(isUnresolved))) return true;
    return values.includes(value) === (operator === 'In');
  });
}
