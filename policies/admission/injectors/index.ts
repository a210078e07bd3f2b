import { dapr } from './dapr';
import { gcsfuse } from './gcsfuse';
import type { BuiltInInjector, InstalledInjector } from './injector';
import { istio } from './istio';
import { knative } from './knative';
import { linkerd } from './linkerd';
import { readInjectedResources, createCustomInjector, type CustomInjector, type InjectedResources } from './custom';
import { vault } from './vault';

/** Knative's controller acts first. The API server then calls the webhooks in the order of their usual names. */
export const BUILT_IN_INJECTORS: readonly BuiltInInjector[] = [knative, dapr, gcsfuse, istio, linkerd, vault];

/** The settings for one built-in injector. If they have `requests` or `limits`, any quantity they omit is unset. */
export interface InstallSettings extends InjectedResources {
  readonly nativeSidecar?: boolean;
}

export type InjectorSettings = Readonly<Record<string, 'off' | InstallSettings | CustomInjector>>;

/** Returns the injectors in the order in which they run: the built-in ones, then the custom ones sorted by name. */
export function resolveInjectors(settings: InjectorSettings = {}): InstalledInjector[] {
  const builtIn = BUILT_IN_INJECTORS.flatMap((injector): InstalledInjector[] => {
    const given = (settings[injector.name] ?? {}) as InstallSettings | 'off';
    if (given === 'off') return [];
    const defaults = (given.requests ?? given.limits) ? readInjectedResources(given) : injector.upstreamDefaults;
    return [{ name: injector.name, injector, defaults, isNative: given.nativeSidecar }];
  });
  const custom = Object.keys(settings)
    .filter((name) => !BUILT_IN_INJECTORS.some((injector) => injector.name === name))
    .sort();
  return [
    ...builtIn,
    ...custom.map((name) => {
      const given = settings[name] as CustomInjector;
      const selectorKeys = Object.keys({ ...given.namespaceLabels, ...given.podLabels, ...given.podAnnotations });
      return { name, injector: createCustomInjector(name, given), defaults: {}, selectorKeys };
    }),
  ];
}
