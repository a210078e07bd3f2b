import { inStartingOrder } from '../../kubernetes/injected';
import type { ByFigure, Supplied } from '../../kubernetes/injection';
import type { Container } from '../../kubernetes/pod';
import type { Review } from './review';

/** What can differ between two installations of one injector. */
export interface Install {
  /** The requests and limits to use where no annotation sets them. */
  readonly defaults: ByFigure<Supplied>;
  /** Whether the long-running container is a native sidecar, for injectors whose installation decides that. */
  readonly isNative?: boolean;
}

/** A mutating webhook or a controller that adds containers to pods. */
export interface Injector {
  /** Returns the pod's containers together with the injected ones, or undefined if the pod is not changed. */
  inject(containers: readonly Container[], review: Review, install: Install): readonly Container[] | undefined;
}

export interface BuiltInInjector extends Injector {
  readonly name: string;
  readonly upstreamDefaults: ByFigure<Supplied>;
}

export interface Installed extends Install {
  readonly injector: Injector;
}

export function holds(containers: readonly Container[], ...names: string[]): boolean {
  return containers.some(({ name }) => names.includes(name));
}

/**
 * Puts injected init containers and sidecars before or after the pod's own. Regular containers always go last, because
 * their order has no effect on the size.
 */
export function place(own: readonly Container[], added: readonly Container[], where: 'first' | 'last'): Container[] {
  const ahead = added.filter(({ role }) => where === 'first' && role !== 'regular');
  return inStartingOrder([...ahead, ...own, ...added.filter((container) => !ahead.includes(container))]);
}

/** Works like Go's `strconv.ParseBool`, and returns undefined where that fails. */
export function parseBool(text: string | undefined): boolean | undefined {
  if (text === undefined) return undefined;
  if (/^(1|t|T|true|True|TRUE)$/.test(text)) return true;
  return /^(0|f|F|false|False|FALSE)$/.test(text) ? false : undefined;
}
