import { admit } from '../admission/admit';
import type { Pod } from '../kubernetes/pod';
import type { Config } from '../settings/config';
import type { SizingOptions } from '../sizing/sizing';
import { NO_SURROUNDINGS } from '../workloads/cluster/surroundings';
import type { Subject } from '../workloads/subject';

/** A subject, with options that hold what surrounds it. */
export interface Situated extends Subject {
  readonly options: SizingOptions;
}

/** Objects beside the pod count like those of the settings. A platform's own API meets none, and no injector. */
export function situate(subject: Subject, config: Config, beside = subject.beside ?? []): Situated {
  const { workload } = subject;
  if (config.platform.receive(workload, config.quote).route === 'direct')
    return { ...subject, options: { ...config, surroundings: NO_SURROUNDINGS, injectors: [] } };
  const surroundings = config.clusterObjects.including(beside).around({ workload, root: [], place: {} });
  return { ...subject, options: { ...config, surroundings } };
}

/** The pod that was made from a manifest. One that admission leaves alone stays as written, for any version to default. */
export function runningPod({ workload, pod, options }: Situated): Pod {
  const admitted = admit(workload, pod, options).pod;
  const isChanged = admitted.overheadBy ?? admitted.containers.some(({ given, injection }) => given ?? injection);
  return isChanged ? { ...admitted, podLevel: admitted.podLevel ?? pod.podLevel } : pod;
}

/** Injectors act only at creation, so what they would add to the new manifest stays as the running pod has it. */
export function askedPod({ workload, pod, options }: Situated, running: Pod): Pod {
  const { containers } = admit(workload, pod, options).pod;
  if (!containers.some(({ injection }) => injection)) return pod;
  const injected = new Map(containers.flatMap((each) => (each.injection ? [[each.name, each]] : [])));
  const asked = pod.containers.filter(({ name }) => !injected.has(name));
  for (const [index, old] of running.containers.entries()) {
    const wanted = injected.get(old.name);
    // The manifest's own container of that name may ask for other figures.
    if (wanted) asked.splice(index, 0, wanted.isInjected ? old : { ...wanted, role: old.role });
  }
  return { ...pod, containers: asked };
}
