import type { Path } from '../../util/path';
import { parseAmount, createInjectedContainer, mapQuantityKeys, splitQuantityKey } from '../../kubernetes/injected';
import type { ByQuantityKey, InjectedQuantity } from '../../kubernetes/injection';
import type { Container } from '../../kubernetes/pod';
import type { MapName } from '../../workloads/metadata-reader';
import { hasContainer, insertContainers, type Injector } from './injector';
import type { InjectionReview } from './injection-review';

type CpuAndMemorySetting = Readonly<Partial<Record<'cpu' | 'memory', string | number>>>;
type InjectorSelector = Readonly<Record<string, string>>;

export interface InjectedResources {
  readonly requests?: CpuAndMemorySetting;
  readonly limits?: CpuAndMemorySetting;
}

export interface CustomInjectorContainer {
  readonly name: string;
  readonly resources?: InjectedResources;
  /** Makes an init container a sidecar. */
  readonly restartPolicy?: 'Always';
}

/** An organisation's own webhook, as described in the settings. It changes the pods that match all of its selectors. */
export interface CustomInjector {
  readonly namespaceLabels?: InjectorSelector;
  readonly podLabels?: InjectorSelector;
  readonly podAnnotations?: InjectorSelector;
  readonly initContainers?: readonly CustomInjectorContainer[];
  readonly containers?: readonly CustomInjectorContainer[];
}

export function readInjectedResources(resources: InjectedResources): ByQuantityKey<InjectedQuantity> {
  return mapQuantityKeys((field) => {
    const [list, resource] = splitQuantityKey(field);
    return { amount: parseAmount(resources[list]?.[resource]?.toString()), source: 'setting' };
  });
}

/** Builds an injector from its description in the settings. `by` is its name in messages. */
export function createCustomInjector(by: string, injector: CustomInjector): Injector {
  const namespaceTerms = Object.entries(injector.namespaceLabels ?? {});
  const listTerms = (map: MapName, selector: InjectorSelector = {}): [MapName, string, string][] =>
    Object.entries(selector).map(([key, value]) => [map, key, value]);
  const podTerms = [...listTerms('labels', injector.podLabels), ...listTerms('annotations', injector.podAnnotations)];

  const make = ({ name, resources = {} }: CustomInjectorContainer, role: Container['role']): Container =>
    createInjectedContainer(name, role, [], { by, figures: readInjectedResources(resources), fields: {} });
  const added = [
    ...(injector.initContainers ?? []).map((each) => make(each, each.restartPolicy ? 'sidecar' : 'init')),
    ...(injector.containers ?? []).map((each) => make(each, 'regular')),
  ];
  const findTrigger = (review: InjectionReview): Path =>
    podTerms[0] ? review.pathOf(podTerms[0][1], podTerms[0][0]) : review.metadata.path;

  const inject: Injector['inject'] = (containers, review) => {
    if (!namespaceTerms.every(([key, value]) => review.readNamespace('labels', key) === value)) return undefined;
    if (!podTerms.every(([map, key, value]) => review.read(map, key) === value)) return undefined;
    const missing = added.filter(({ name }) => !hasContainer(containers, name));
    if (missing.length === 0) return undefined;
    return insertContainers(
      containers,
      missing.map((container) => ({ ...container, path: findTrigger(review) })),
      'last',
    );
  };
  return { inject };
}
