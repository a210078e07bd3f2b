import { inStartingOrder } from '../../kubernetes/injected';
import type { ByFigure, Supplied } from '../../kubernetes/injection';
import type { Container } from '../../kubernetes/pod';
import type { Review } from './review';

/** What differs between installs of one injector. */
export interface Install {
  /** For the figures that no annotation states. */
  readonly defaults: ByFigure<Supplied>;
  /** Whether the long-running container is a restartable init container, where the install decides that. */
  readonly isNative?: boolean;
}

export interface Injector {
  /** The pod's containers with the injector's among them, or undefined where it leaves the pod alone. */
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

/** Init containers and sidecars go before or after the pod's own. Regular containers go last, as their order is moot. */
export function place(own: readonly Container[], added: readonly Container[], where: 'first' | 'last'): Container[] {
  const ahead = added.filter(({ role }) => where === 'first' && role !== 'regular');
  return inStartingOrder([...ahead, ...own, ...added.filter((container) => !ahead.includes(container))]);
}

/** Go's `strconv.ParseBool`. Undefined for what it refuses. */
export function parseBool(text: string | undefined): boolean | undefined {
  if (text === undefined) return undefined;
  if (/^(1|t|T|true|True|TRUE)$/.test(text)) return true;
  return /^(0|f|F|false|False|FALSE)$/.test(text) ? false : undefined;
}
