import type { Path } from '../../util/path';
import { amountOf, injectedContainer, mapFigures, partsOf } from '../../kubernetes/injected';
import type { ByFigure, Supplied } from '../../kubernetes/injection';
import type { Container } from '../../kubernetes/pod';
import type { MapName } from '../../workloads/metadata-reader';
import { holds, place, type Injector } from './injector';
import type { Review } from './review';

type Quantities = Readonly<Partial<Record<'cpu' | 'memory', string | number>>>;
type Selector = Readonly<Record<string, string>>;

export interface StatedResources {
  readonly requests?: Quantities;
  readonly limits?: Quantities;
}

export interface OwnContainer {
  readonly name: string;
  readonly resources?: StatedResources;
  /** Makes an init container a sidecar. */
  readonly restartPolicy?: 'Always';
}

/** An organisation's own webhook, as described in the settings. It changes the pods that match all of its selectors. */
export interface OwnInjector {
  readonly namespaceLabels?: Selector;
  readonly podLabels?: Selector;
  readonly podAnnotations?: Selector;
  readonly initContainers?: readonly OwnContainer[];
  readonly containers?: readonly OwnContainer[];
}

export function figuresIn(resources: StatedResources): ByFigure<Supplied> {
  return mapFigures((figure) => {
    const [list, resource] = partsOf(figure);
    return { amount: amountOf(resources[list]?.[resource]?.toString()), source: 'setting' };
  });
}

/** Builds an injector from its description in the settings. `by` is its name in messages. */
export function ownInjector(by: string, injector: OwnInjector): Injector {
  const ofNamespace = Object.entries(injector.namespaceLabels ?? {});
  const keysOf = (map: MapName, selector: Selector = {}): [MapName, string, string][] =>
    Object.entries(selector).map(([key, value]) => [map, key, value]);
  const ofPod = [...keysOf('labels', injector.podLabels), ...keysOf('annotations', injector.podAnnotations)];

  const make = ({ name, resources = {} }: OwnContainer, role: Container['role']): Container =>
    injectedContainer(name, role, [], { by, figures: figuresIn(resources), fields: {} });
  const added = [
    ...(injector.initContainers ?? []).map((each) => make(each, each.restartPolicy ? 'sidecar' : 'init')),
    ...(injector.containers ?? []).map((each) => make(each, 'regular')),
  ];
  const causeIn = (review: Review): Path => (ofPod[0] ? review.pathOf(ofPod[0][1], ofPod[0][0]) : review.metadata.path);

  const inject: Injector['inject'] = (containers, review) => {
    if (!ofNamespace.every(([key, value]) => review.ofNamespace('labels', key) === value)) return undefined;
    if (!ofPod.every(([map, key, value]) => review.read(map, key) === value)) return undefined;
    const missing = added.filter(({ name }) => !holds(containers, name));
    if (missing.length === 0) return undefined;
    return place(
      containers,
      missing.map((container) => ({ ...container, path: causeIn(review) })),
      'last',
    );
  };
  return { inject };
}
