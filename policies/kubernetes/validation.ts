import type { Note } from '../util/note';
import { noteAbout } from './field-reader';
import type { Injection } from './injection';
import type { Container, Pod } from './pod';
import { checkContainerName, validateBlock } from './validate-block';
import { validatePodLevel } from './validate-pod-level';
import type { Cluster } from './versions';

/** Why the API server would refuse the pod's resources. */
export function validatePod(pod: Pod, cluster: Cluster): Note[] {
  const notes: Note[] = [];
  for (const container of pod.containers) {
    // The containers of one injection have the same figures, and so the same faults.
    if (container.injection && firstWith(container.injection, pod) !== container) continue;
    for (const note of validateBlock(container, checkContainerName)) notes.push(note);
    if (container.resizePolicy.length > 0) notes.push(...validateResizePolicy(container, pod, cluster));
  }
  if (pod.podLevel !== undefined) notes.push(...validatePodLevel(pod.podLevel, pod, cluster));
  return notes;
}

function firstWith(injection: Injection, { containers }: Pod): Container | undefined {
  return containers.find((container) => container.injection === injection);
}

/** A template is validated as written, and each pod made from it once more after defaulting. */
export function validateTemplate(written: Pod, defaulted: Pod, cluster: Cluster): Note[] {
  const notes = validatePod(defaulted, cluster);
  // Only pod-level defaulting and a LimitRange can mend a fault.
  const mayBeMended = defaulted.podLevel?.written !== undefined || defaulted.containers.some(({ given }) => given);
  return notes.length > 0 || !mayBeMended ? notes : validatePod(written, cluster);
}

function validateResizePolicy(container: Container, pod: Pod, { can, version }: Cluster): Note[] {
  const path = [...container.path, 'resizePolicy'];
  if (container.role !== 'regular' && !can.resizePolicyOnInit) {
    return [
      noteAbout(path, `is not allowed on an init container in Kubernetes ${version}.`, [
        { text: 'remove it', edits: [{ path, value: null }] },
      ]),
    ];
  }
  return container.resizePolicy.flatMap(({ resourceName, restartPolicy }, index, entries) => {
    const namePath = [...path, index, 'resourceName'];
    const policyPath = [...path, index, 'restartPolicy'];
    if (resourceName !== 'cpu' && resourceName !== 'memory') return noteAbout(namePath, 'must be cpu or memory.');
    if (entries.findIndex((entry) => entry.resourceName === resourceName) < index) {
      return noteAbout(namePath, `lists ${resourceName} a second time.`);
    }
    if (restartPolicy === 'NotRequired') return [];
    if (restartPolicy !== 'RestartContainer') return noteAbout(policyPath, 'must be NotRequired or RestartContainer.');
    const waysOut = [{ text: 'set it to NotRequired', edits: [{ path: policyPath, value: 'NotRequired' }] }];
    if (pod.neverRestarts && can.refusesRestartPolicyInNeverPod) {
      return noteAbout(policyPath, 'cannot be RestartContainer in a pod whose restartPolicy is Never.', waysOut);
    }
    if (container.role === 'init' && can.refusesRestartPolicyOnPlainInit) {
      return noteAbout(policyPath, 'cannot be RestartContainer on an init container that is not a sidecar.', waysOut);
    }
    return [];
  });
}
