import type { Path } from '../util/path';
import type { Injection, ByFigure, Figure, Supplied } from './injection';
import type { Container, ListName, Pod, ResourceList } from './pod';
import { parseQuantity, RESOURCES, type Quantity, type Resource } from './quantity';

export const FIGURES: readonly Figure[] = ['requests.cpu', 'requests.memory', 'limits.cpu', 'limits.memory'];

/** Parses requests and limits that are written as CPU/memory, such as `100m/128Mi`. An omitted part has no amount. */
export function suppliedBy(source: Supplied['source'], requests = '', limits = ''): ByFigure<Supplied> {
  const [requested, limited] = [requests.split('/'), limits.split('/')];
  const texts = [requested[0], requested[1], limited[0], limited[1]];
  return mapFigures((figure) => ({ amount: amountOf(texts[FIGURES.indexOf(figure)]), source }));
}

/** Returns undefined if the text is not a quantity, or is negative. */
export function amountOf(text: string | undefined): Quantity | undefined {
  const amount = parseQuantity(text ?? '');
  return typeof amount === 'bigint' && amount >= 0n ? amount : undefined;
}

export function mapFigures<Value>(valueOf: (figure: Figure) => Value | undefined): ByFigure<Value> {
  const values: Partial<Record<Figure, Value>> = {};
  for (const figure of FIGURES) {
    const value = valueOf(figure);
    if (value !== undefined) values[figure] = value;
  }
  return values;
}

export function partsOf(figure: Figure): [ListName, Resource] {
  return figure.split('.') as [ListName, Resource];
}

export function listOf(figures: ByFigure<Supplied>, list: ListName): ResourceList {
  const amounts = new Map<string, Quantity>();
  for (const resource of RESOURCES) {
    const amount = figures[`${list}.${resource}`]?.amount;
    if (amount !== undefined) amounts.set(resource, amount);
  }
  return amounts;
}

/** An injected container has no field in the manifest, so `path` is the field that causes the injection. */
export function injectedContainer(name: string, role: Container['role'], path: Path, injection: Injection): Container {
  const [requests, limits] = [listOf(injection.figures, 'requests'), listOf(injection.figures, 'limits')];
  return { name, path, role, requests, limits, hasClaims: false, resizePolicy: [], isInjected: true, injection };
}

/** Init containers and sidecars keep their order, and come before the regular ones. */
export function inStartingOrder(containers: readonly Container[]): Container[] {
  return containers.toSorted((a, b) => Number(a.role === 'regular') - Number(b.role === 'regular'));
}

/** Names the injectors for which podfit assumed an upstream default. A default of "no quantity" counts too. */
export function assumedIn({ containers }: Pod): string[] {
  const names: string[] = [];
  for (const { injection } of containers) {
    if (injection === undefined || names.includes(injection.by)) continue;
    if (FIGURES.some((figure) => injection.figures[figure]?.source === 'assumed')) names.push(injection.by);
  }
  return names;
}
