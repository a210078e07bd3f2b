import { defaultAtDecode } from '../kubernetes/defaulting';
import type { Pod } from '../kubernetes/pod';
import type { Cluster } from '../kubernetes/versions';

/** A mutating webhook, such as a mesh's injector. Gives undefined for a pod that it leaves alone. */
export type Webhook = (pod: Pod) => Pod | undefined;

/** The API server decodes the pod again after each patch. It stays the same object if none changes it. */
export function callWebhooks(given: Pod, webhooks: readonly Webhook[], cluster: Cluster): Pod {
  let pod = given;
  for (const webhook of webhooks) {
    const patched = webhook(pod);
    if (patched !== undefined) pod = defaultAtDecode(patched, cluster);
  }
  return pod;
}
