import type { JsonObject } from '../../util/json';
import { FieldReader, isUnresolved, peek, peekList, peekText } from '../../kubernetes/field-reader';
import type { ResourceList } from '../../kubernetes/pod';
import { readQuantityMap } from '../../kubernetes/read-resources';
import { readReference, type Reference } from '../identity';

/** One entry of `resourcePolicy.containerPolicies`. */
export interface ContainerPolicy {
  /** The resources that the autoscaler sets. The list is empty for a container in mode `Off`. */
  readonly controlled: readonly unknown[];
  readonly setsLimits: boolean;
  readonly minAllowed: ResourceList;
  readonly maxAllowed: ResourceList;
}

export interface ContainerRecommendation {
  readonly containerName: string;
  readonly target: ResourceList;
  readonly upperBound: ResourceList;
}

export interface VerticalAutoscalerSpec {
  readonly target: Reference | undefined;
  /** Whether it changes pods. In mode `Off` it only recommends. */
  readonly isActive: boolean;
  readonly policies: readonly (ContainerPolicy & { readonly containerName: string })[];
  /** Only an object from a cluster has recommendations. */
  readonly recommendations: readonly ContainerRecommendation[];
}

const DEFAULT_POLICY: ContainerPolicy = {
  controlled: ['cpu', 'memory'],
  setsLimits: true,
  minAllowed: new Map(),
  maxAllowed: new Map(),
};

/** podfit does not validate a VerticalPodAutoscaler, so a quantity that cannot be read is left out. */
export function readVerticalAutoscaler(object: JsonObject, reader: FieldReader): VerticalAutoscalerSpec {
  const lenient = new FieldReader(reader.quote);
  const readList = (owner: unknown, key: string): ResourceList => {
    const quantities = readQuantityMap(peek(owner, key), ['spec', key], lenient);
    return new Map([...quantities].filter(([, amount]) => amount > 0n));
  };
  const mode = peek(object, 'spec', 'updatePolicy', 'updateMode');
  const listed = lenient.list(peek(object, 'spec', 'resourcePolicy', 'containerPolicies'), ['spec', 'resourcePolicy']);
  const policies = listed.map((policy) => {
    const stated = peek(policy, 'controlledResources');
    return {
      containerName: peekText(policy, 'containerName') ?? '',
      controlled: isOff(peek(policy, 'mode')) ? [] : Array.isArray(stated) ? stated : DEFAULT_POLICY.controlled,
      setsLimits: peek(policy, 'controlledValues') !== 'RequestsOnly',
      minAllowed: readList(policy, 'minAllowed'),
      maxAllowed: readList(policy, 'maxAllowed'),
    };
  });
  const recommendations = peekList(object, 'status', 'recommendation', 'containerRecommendations').map((each) => ({
    containerName: peekText(each, 'containerName') ?? '',
    target: readList(each, 'target'),
    upperBound: readList(each, 'upperBound'),
  }));
  reader.unknowns.push(...lenient.unknowns, ...(isUnresolved(mode) ? [['spec', 'updatePolicy']] : []));
  const target = readReference(peek(object, 'spec', 'targetRef'), 'Deployment');
  return { target, isActive: !isOff(mode), policies, recommendations };
}

/** Whether the autoscaler changes the pods of a workload that cannot be named yet. */
export function hasUnknownTarget({ spec }: JsonObject): boolean {
  const target = peek(spec, 'targetRef');
  const fields = [spec, target, peek(target, 'kind'), peek(target, 'name')];
  return fields.some(isUnresolved) && !isOff(peek(spec, 'updatePolicy', 'updateMode'));
}

/** YAML reads an unquoted `Off` as false. */
function isOff(mode: unknown): boolean {
  return mode === 'Off' || mode === false;
}

/** The policy that names the container wins over the one for `*`. The two are not merged. */
export function findContainerPolicy({ policies }: VerticalAutoscalerSpec, container: string): ContainerPolicy {
  const find = (name: string): ContainerPolicy | undefined => policies.find((each) => each.containerName === name);
  return find(container) ?? find('*') ?? DEFAULT_POLICY;
}
