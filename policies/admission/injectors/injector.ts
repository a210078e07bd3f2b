import { sortByStartOrder } from '../../kubernetes/injected';
import type { ByQuantityKey, InjectedQuantity } from '../../kubernetes/injection';
import type { Container } from '../../kubernetes/pod';
import type { InjectionReview } from './injection-review';

/** What can differ between two installations of one injector. */
export interface InjectorInstallation {
  /** The requests and limits to use where no annotation sets them. */
  readonly defaults: ByQuantityKey<InjectedQuantity>;
  /** Whether the long-running container is a native sidecar, for injectors whose installation decides that. */
  readonly isNative?: boolean;
}

/** A mutating webhook or a controller that adds containers to pods. */
export interface Injector {
  /** Returns the pod's containers together with the injected ones, or undefined if the pod is not changed. */
  inject(
    containers: readonly Container[],
    review: InjectionReview,
    install: InjectorInstallation,
  ): readonly Container[] | undefined;
}

export interface BuiltInInjector extends Injector {
  readonly name: string;
  readonly upstreamDefaults: ByQuantityKey<InjectedQuantity>;
}

export interface InstalledInjector extends InjectorInstallation {
  readonly name: string;
  readonly injector: Injector;
  /** The keys of the labels and annotations by which a custom injector selects pods. */
  readonly selectorKeys?: readonly string[];
}

export function hasContainer(containers: readonly Container[], ...names: string[]): boolean {
  return containers.some(({ name }) => names.includes(name));
}

/**
 * Puts injected init containers and sidecars before or after the pod's own. Regular containers always go last, because
 * their order has no effect on the size.
 */
export function insertContainers(
  own: readonly Container[],
  added: readonly Container[],
  where: 'first' | 'last',
): Container[] {
  const ahead = added.filter(({ role }) => where === 'first' && role !== 'regular');
  return sortByStartOrder([...ahead, ...own, ...added.filter((container) => !ahead.includes(container))]);
}

/** A service mesh's init container needs these capabilities, because it redirects the pod's traffic with iptables. */
export function withNetworkCapabilities(container: Container): Container {
  return { ...container, injectedCapabilities: ['NET_ADMIN', 'NET_RAW'] };
}

/** Works like Go's `strconv.ParseBool`, and returns undefined where that fails. */
export function parseBool(text: string | undefined): boolean | undefined {
  if (text === undefined) return undefined;
  if (/^(1|t|T|true|True|TRUE)$/.test(text)) return true;
  return /^(0|f|F|false|False|FALSE)$/.test(text) ? false : undefined;
}
