import { defaultAtDecode } from '../kubernetes/defaulting';
import type { Pod } from '../kubernetes/pod';
import type { Installed } from './injectors/injector';
import type { Review } from './injectors/review';

/** The API server decodes the pod again after each patch. It stays the same object if none changes it. */
export function callInjectors(given: Pod, injectors: readonly Installed[], review: Review): Pod {
  let pod = given;
  for (const installed of injectors) {
    const containers = installed.injector.inject(pod.containers, review, installed);
    if (containers !== undefined) pod = defaultAtDecode({ ...pod, containers }, review.options.cluster);
  }
  return pod;
}
