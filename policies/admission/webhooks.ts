import type { Note } from '../basics/note';
import { defaultAtDecode } from '../kubernetes/defaulting';
import type { Pod } from '../kubernetes/pod';
import type { Cluster } from '../kubernetes/versions';

export interface Patched {
  readonly pod: Pod;
  /** Why the pod is refused. */
  readonly problems: readonly Note[];
}

/** A mutating webhook, such as a mesh's injector. Gives undefined for a pod that it leaves alone. */
export type Webhook = (pod: Pod) => Patched | undefined;

/** The API server decodes the pod again after each patch. It stays the same object if none changes it. */
export function callWebhooks(given: Pod, webhooks: readonly Webhook[], cluster: Cluster): Patched {
  let pod = given;
  const problems: Note[] = [];
  for (const webhook of webhooks) {
    const answer = webhook(pod);
    if (answer === undefined) continue;
    problems.push(...answer.problems);
    if (answer.pod !== pod) pod = defaultAtDecode(answer.pod, cluster);
  }
  return { pod, problems };
}
