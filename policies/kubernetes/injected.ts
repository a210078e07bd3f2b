import type { Path } from '../util/path';
import type { Injection, ByFigure, Figure, Supplied } from './injection';
import type { Container, ListName, Pod, ResourceList } from './pod';
import { parseQuantity, RESOURCES, type Quantity, type Resource } from './quantity';

export const FIGURES: readonly Figure[] = ['requests.cpu', 'requests.memory', 'limits.cpu', 'limits.memory'];

/** `100m/128Mi` is CPU and memory. A side that is left out has no figure. */
export function suppliedBy(source: Supplied['source'], requests = '', limits = ''): ByFigure<Supplied> {
  const [requested, limited] = [requests.split('/'), limits.split('/')];
  const texts = [requested[0], requested[1], limited[0], limited[1]];
  return mapFigures((figure) => ({ amount: amountOf(texts[FIGURES.indexOf(figure)]), source }));
}

/** Undefined for anything but a quantity from zero up. */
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

/** `path` is the field that brings the container in, since it has none of its own. */
export function injectedContainer(name: string, role: Container['role'], path: Path, injection: Injection): Container {
  const [requests, limits] = [listOf(injection.figures, 'requests'), listOf(injection.figures, 'limits')];
  return { name, path, role, requests, limits, hasClaims: false, resizePolicy: [], isInjected: true, injection };
}

/** Init containers and sidecars keep their order, and come before the regular ones. */
export function inStartingOrder(containers: readonly Container[]): Container[] {
  return containers.toSorted((a, b) => Number(a.role === 'regular') - Number(b.role === 'regular'));
}

/** The injectors for which upstream's figures stand in, the absence of one included. */
export function assumedIn({ containers }: Pod): string[] {
  const names: string[] = [];
  for (const { injection } of containers) {
    if (injection === undefined || names.includes(injection.by)) continue;
    if (FIGURES.some((figure) => injection.figures[figure]?.source === 'assumed')) names.push(injection.by);
  }
  return names;
}
