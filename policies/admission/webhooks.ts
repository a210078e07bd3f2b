import { defaultAtDecode } from '../kubernetes/defaulting';
import type { Pod } from '../kubernetes/pod';
import type { InstalledInjector } from './injectors/injector';
import type { InjectionReview } from './injectors/injection-review';

/**
 * Runs the injectors in order. The API server decodes the pod after each patch, which applies its defaults again. If no
 * injector changes the pod, the same object is returned.
 */
export function callInjectors(given: Pod, injectors: readonly InstalledInjector[], review: InjectionReview): Pod {
  let pod = given;
  for (const installed of injectors) {
    const containers = installed.injector.inject(pod.containers, review, installed);
    if (containers !== undefined) pod = defaultAtDecode({ ...pod, containers }, review.options.cluster);
  }
  return pod;
}
