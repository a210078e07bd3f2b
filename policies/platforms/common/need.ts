import { getAmount, type Container, type ListName } from '../../kubernetes/pod';
import type { Quantity, ResourceName } from '../../kubernetes/quantity';
import { listStartupPhases, sumAmounts } from '../../kubernetes/requests';
import type { NeedBasis, Need, NeedTerm } from '../need';

/**
 * Computes a need as the largest sum over containers that run at the same time, separately for CPU and memory.
 * `reserved` is added to the memory.
 */
export function computeSummedNeed(basis: NeedBasis, reserved: Quantity = 0n): Need {
  const phases = listStartupPhases(basis.containers);
  const largestTerm = (resource: ResourceName): NeedTerm => {
    const quantityReader = (list: ListName) => (container: Container) => getAmount(container[list], resource);
    const [request, limit] = [quantityReader('requests'), quantityReader('limits')];
    const candidates = phases.flatMap((phase, index): NeedTerm[] => {
      const kind = index === 0 ? 'requests' : 'init';
      const requests: NeedTerm = { kind, list: 'requests', blocks: phase, amount: sumAmounts(phase, request) };
      const limited = phase.filter((container) => limit(container) > 0n);
      if (basis.limits === 'ignored' || limited.length === 0) return [requests];
      const blocks = basis.limits === 'summed' ? limited : phase;
      const amount = sumAmounts(blocks, (container) => limit(container) || request(container));
      const limits: NeedTerm = { kind: 'limit', list: 'limits', blocks, amount };
      return basis.limits === 'summed' ? [requests, limits] : [limits];
    });
    return candidates.reduce((largest, term) => (term.amount > largest.amount ? term : largest));
  };
  const terms = { cpu: largestTerm('cpu'), memory: largestTerm('memory') };
  return { cpu: terms.cpu.amount, memory: terms.memory.amount + reserved, terms, reserved, basis };
}
