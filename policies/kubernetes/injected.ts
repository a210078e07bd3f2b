import type { Path } from '../util/path';
import type { Injection, ByQuantityKey, QuantityKey, InjectedQuantity } from './injection';
import type { Container, ListName, Pod, ResourceList } from './pod';
import { parseQuantity, RESOURCES, type Quantity, type ResourceName } from './quantity';

export const QUANTITY_KEYS: readonly QuantityKey[] = ['requests.cpu', 'requests.memory', 'limits.cpu', 'limits.memory'];

/** Parses requests and limits that are written as CPU/memory, such as `100m/128Mi`. An omitted part has no amount. */
export function parseInjectedQuantities(
  source: InjectedQuantity['source'],
  requests = '',
  limits = '',
): ByQuantityKey<InjectedQuantity> {
  const [requested, limited] = [requests.split('/'), limits.split('/')];
  const texts = [requested[0], requested[1], limited[0], limited[1]];
  return mapQuantityKeys((key) => ({ amount: parseAmount(texts[QUANTITY_KEYS.indexOf(key)]), source }));
}

/** Returns undefined if the text is not a quantity, or is negative. */
export function parseAmount(text: string | undefined): Quantity | undefined {
  const amount = parseQuantity(text ?? '');
  return typeof amount === 'bigint' && amount >= 0n ? amount : undefined;
}

export function mapQuantityKeys<Value>(valueOf: (key: QuantityKey) => Value | undefined): ByQuantityKey<Value> {
  const values: Partial<Record<QuantityKey, Value>> = {};
  for (const key of QUANTITY_KEYS) {
    const value = valueOf(key);
    if (value !== undefined) values[key] = value;
  }
  return values;
}

export function splitQuantityKey(key: QuantityKey): [ListName, ResourceName] {
  return key.split('.') as [ListName, ResourceName];
}

export function toResourceList(quantities: ByQuantityKey<InjectedQuantity>, list: ListName): ResourceList {
  const amounts = new Map<string, Quantity>();
  for (const resource of RESOURCES) {
    const amount = quantities[`${list}.${resource}`]?.amount;
    if (amount !== undefined) amounts.set(resource, amount);
  }
  return amounts;
}

/** An injected container has no field in the manifest, so `path` is the field that causes the injection. */
export function createInjectedContainer(
  name: string,
  role: Container['role'],
  path: Path,
  injection: Injection,
): Container {
  const [requests, limits] = [
    toResourceList(injection.figures, 'requests'),
    toResourceList(injection.figures, 'limits'),
  ];
  return { name, path, role, requests, limits, hasClaims: false, resizePolicy: [], isInjected: true, injection };
}

/** Init containers and sidecars keep their order, and come before the regular ones. */
export function sortByStartOrder(containers: readonly Container[]): Container[] {
  return containers.toSorted((a, b) => Number(a.role === 'regular') - Number(b.role === 'regular'));
}

/** Names the injectors for which podfit assumed an upstream default. A default of "no quantity" counts too. */
export function listAssumedInjectors({ containers }: Pod): string[] {
  const names: string[] = [];
  for (const { injection } of containers) {
    if (injection === undefined || names.includes(injection.by)) continue;
    if (QUANTITY_KEYS.some((key) => injection.figures[key]?.source === 'assumed')) names.push(injection.by);
  }
  return names;
}
