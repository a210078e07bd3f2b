import { getAmount, type Container } from '../../kubernetes/pod';
import {
  divideUp,
  max,
  MIB,
  min,
  ONE,
  perResource,
  RESOURCES,
  type Amounts,
  type Quantity,
  type ResourceName,
} from '../../kubernetes/quantity';
import { describeAmount, RESOURCE_WORDS } from '../describe';
import type { AutopilotInput } from './input';
import type { RequestBounds } from './classes';

/** Returns the least CPU that the class's ratio allows for this memory. */
function computeMinimumCpu(memory: Quantity, { ratio }: RequestBounds): Quantity {
  return ratio ? divideUp(memory * ONE, ratio.high) : 0n;
}

/** Returns the least memory, in whole MiB, that the class's ratio allows for this CPU. */
function computeMinimumMemory(cpu: Quantity, { ratio }: RequestBounds): Quantity {
  return ratio ? divideUp(cpu * ratio.low, ONE * MIB) * MIB : 0n;
}

/** Returns a container's requests. Autopilot lowers a request that is above its limit, and treats zero as unset. */
export function getStatedRequests({ requests, limits }: Container): Amounts {
  return perResource((resource) => {
    const [request, limit] = [getAmount(requests, resource), getAmount(limits, resource)];
    return limit > 0n ? min(request, limit) : request;
  });
}

/**
 * Returns a container's requests with Autopilot's defaults. Those of an init container depend on the total, so come
 * later.
 */
export function applyDefaultRequests(
  container: Container,
  { computeClass, raisedBy, antiAffinity }: AutopilotInput,
): Amounts {
  const stated = getStatedRequests(container);
  const { cpu, memory } = stated;
  if (container.role === 'init') return stated;
  if (cpu + memory === 0n)
    return ((raisedBy ?? antiAffinity) && computeClass.separated?.defaults) ?? computeClass.defaults;
  return {
    cpu: cpu || computeMinimumCpu(memory, computeClass),
    memory: memory || computeMinimumMemory(cpu, computeClass),
  };
}

export interface RaisedTotal {
  readonly total: Amounts;
  /** One sentence for each increase, for `podfit explain`. */
  readonly steps: readonly string[];
}

/**
 * Raises the summed requests of the containers and sidecars to the minimum, ratio and CPU step of the compute class.
 */
export function raiseTotal(summed: Amounts, { computeClass, raisedBy }: AutopilotInput): RaisedTotal {
  const total: Record<ResourceName, Quantity> = { cpu: summed.cpu, memory: summed.memory };
  const steps: string[] = [];
  const raise = (resource: ResourceName, amount: Quantity, why: string): void => {
    if (amount > total[resource])
      steps.push(`Autopilot raises ${RESOURCE_WORDS[resource]} to ${describeAmount(amount, resource)}, ${why}.`);
    total[resource] = max(total[resource], amount);
  };
  const { name, ratio, step, minimum: least, separated } = computeClass;
  const raiseToMinimum = (minimum: Amounts, why: string): void => {
    for (const resource of RESOURCES) raise(resource, minimum[resource], why);
    if (ratio === undefined) return;
    raise(
      'cpu',
      computeMinimumCpu(total.memory, computeClass),
      `for at most ${describeAmount(ratio.high, 'memory')} a vCPU`,
    );
    raise('cpu', divideUp(total.cpu, step) * step, `a multiple of ${describeAmount(step, 'cpu')}`);
    if (total.memory * ONE < total.cpu * ratio.low)
      raise(
        'memory',
        computeMinimumMemory(total.cpu, computeClass),
        `for at least ${describeAmount(ratio.low, 'memory')} a vCPU`,
      );
  };
  raiseToMinimum(least, `the minimum for ${name} pods`);
  if (raisedBy && separated) raiseToMinimum(separated.minimum, `the minimum with ${raisedBy.cause}`);
  return { total, steps };
}
