import { amountIn, type Container, type ListName } from '../../kubernetes/pod';
import type { Quantity, Resource } from '../../kubernetes/quantity';
import { phasesOf, sumOf } from '../../kubernetes/requests';
import type { Basis, Need, Term } from '../need';

/**
 * Computes a need as the largest sum over containers that run at the same time, separately for CPU and memory.
 * `reserved` is added to the memory.
 */
export function summedNeed(basis: Basis, reserved: Quantity = 0n): Need {
  const phases = phasesOf(basis.containers);
  const largestTerm = (resource: Resource): Term => {
    const figure = (list: ListName) => (container: Container) => amountIn(container[list], resource);
    const [request, limit] = [figure('requests'), figure('limits')];
    const candidates = phases.flatMap((phase, index): Term[] => {
      const kind = index === 0 ? 'requests' : 'init';
      const requests: Term = { kind, list: 'requests', blocks: phase, amount: sumOf(phase, request) };
      const limited = phase.filter((container) => limit(container) > 0n);
      if (basis.limits === 'ignored' || limited.length === 0) return [requests];
      const blocks = basis.limits === 'summed' ? limited : phase;
      const amount = sumOf(blocks, (container) => limit(container) || request(container));
      const limits: Term = { kind: 'limit', list: 'limits', blocks, amount };
      return basis.limits === 'summed' ? [requests, limits] : [limits];
    });
    return candidates.reduce((largest, term) => (term.amount > largest.amount ? term : largest));
  };
  const terms = { cpu: largestTerm('cpu'), memory: largestTerm('memory') };
  return { cpu: terms.cpu.amount, memory: terms.memory.amount + reserved, terms, reserved, basis };
}
