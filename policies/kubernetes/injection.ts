import type { Path } from '../util/path';
import type { Quantity } from './quantity';

/** Names one of a container's four quantities, such as `requests.cpu`. */
export type QuantityKey = `${'requests' | 'limits'}.${'cpu' | 'memory'}`;
export type ByQuantityKey<Value> = Readonly<Partial<Record<QuantityKey, Value>>>;

/**
 * A request or limit of an injected container, which may be unset, and its source. `assumed` means the injector's
 * upstream default, which an installation may have changed.
 */
export interface InjectedQuantity {
  readonly amount: Quantity | undefined;
  readonly source: 'annotation' | 'setting' | 'controller' | 'assumed';
}

/** Describes how a container that the manifest does not list was added to the pod. */
export interface Injection {
  /** The injector's name in the settings, or the controller's name. */
  readonly by: string;
  /** The injected requests and limits, except those that a container in the manifest overrides. */
  readonly figures: ByQuantityKey<InjectedQuantity>;
  /** The path of the field that sets each quantity, if the manifest can set it. */
  readonly fields: ByQuantityKey<Path>;
  /** The value that means "no quantity", for an injector that applies a default when the field is missing. */
  readonly none?: string;
}
