import { amountIn, type Container } from '../../kubernetes/pod';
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
  type Resource,
} from '../../kubernetes/quantity';
import { describeAmount, RESOURCE_WORDS } from '../describe';
import type { AutopilotArrival } from './arrival';
import type { Bounds } from './classes';

/** Returns the least CPU that the class's ratio allows for this memory. */
function cpuFor(memory: Quantity, { ratio }: Bounds): Quantity {
  return ratio ? divideUp(memory * ONE, ratio.high) : 0n;
}

/** Returns the least memory, in whole MiB, that the class's ratio allows for this CPU. */
function memoryFor(cpu: Quantity, { ratio }: Bounds): Quantity {
  return ratio ? divideUp(cpu * ratio.low, ONE * MIB) * MIB : 0n;
}

/** Returns a container's requests. Autopilot lowers a request that is above its limit, and treats zero as unset. */
export function statedBy({ requests, limits }: Container): Amounts {
  return perResource((resource) => {
    const [request, limit] = [amountIn(requests, resource), amountIn(limits, resource)];
    return limit > 0n ? min(request, limit) : request;
  });
}

/**
 * Returns a container's requests with Autopilot's defaults. Those of an init container depend on the total, so come
 * later.
 */
export function filledIn(container: Container, { computeClass, raisedBy, antiAffinity }: AutopilotArrival): Amounts {
  const stated = statedBy(container);
  const { cpu, memory } = stated;
  if (container.role === 'init') return stated;
  if (cpu + memory === 0n) return ((raisedBy ?? antiAffinity) && computeClass.apart?.defaults) ?? computeClass.defaults;
  return { cpu: cpu || cpuFor(memory, computeClass), memory: memory || memoryFor(cpu, computeClass) };
}

export interface Settled {
  readonly total: Amounts;
  /** One sentence for each increase, for `podfit explain`. */
  readonly steps: readonly string[];
}

/**
 * Raises the summed requests of the containers and sidecars to the minimum, ratio and CPU step of the compute class.
 */
export function settle(summed: Amounts, { computeClass, raisedBy }: AutopilotArrival): Settled {
  const total: Record<Resource, Quantity> = { cpu: summed.cpu, memory: summed.memory };
  const steps: string[] = [];
  const raise = (resource: Resource, amount: Quantity, why: string): void => {
    if (amount > total[resource])
      steps.push(`Autopilot raises ${RESOURCE_WORDS[resource]} to ${describeAmount(amount, resource)}, ${why}.`);
    total[resource] = max(total[resource], amount);
  };
  const { name, ratio, step, least, apart } = computeClass;
  const holdTo = (minimum: Amounts, why: string): void => {
    for (const resource of RESOURCES) raise(resource, minimum[resource], why);
    if (ratio === undefined) return;
    raise('cpu', cpuFor(total.memory, computeClass), `for at most ${describeAmount(ratio.high, 'memory')} a vCPU`);
    raise('cpu', divideUp(total.cpu, step) * step, `a multiple of ${describeAmount(step, 'cpu')}`);
    if (total.memory * ONE < total.cpu * ratio.low)
      raise('memory', memoryFor(total.cpu, computeClass), `for at least ${describeAmount(ratio.low, 'memory')} a vCPU`);
  };
  holdTo(least, `the minimum for ${name} pods`);
  if (raisedBy && apart) holdTo(apart.least, `the minimum with ${raisedBy.cause}`);
  return { total, steps };
}
