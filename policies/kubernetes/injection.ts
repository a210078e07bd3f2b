import type { Path } from '../util/path';
import type { Quantity } from './quantity';

export type Figure = `${'requests' | 'limits'}.${'cpu' | 'memory'}`;
export type ByFigure<Value> = Readonly<Partial<Record<Figure, Value>>>;

/** An amount, or its absence, and what says so. `assumed` is upstream's default, which an install may have changed. */
export interface Supplied {
  readonly amount: Quantity | undefined;
  readonly source: 'annotation' | 'setting' | 'controller' | 'assumed';
}

/** How a container that the manifest does not list got into the pod. */
export interface Injection {
  /** The injector's name in the settings, or the controller's. */
  readonly by: string;
  /** Without the figures that a container of the manifest overrides. */
  readonly figures: ByFigure<Supplied>;
  /** The field that sets each figure, where the manifest can. */
  readonly fields: ByFigure<Path>;
  /** The value of a field for no figure, where leaving it out would give one. */
  readonly none?: string;
}
