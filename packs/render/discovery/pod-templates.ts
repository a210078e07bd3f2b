import { isList, isObject, type JsonObject } from '../../../policies/util/json';

/** A CronJob has its containers this far below its `spec`, and so do the deepest custom kinds. */
const MAX_DEPTH = 5;

/** Whether an object looks like a workload. Discovery runs before workloads are read, and needs only this estimate. */
export function holdsPodTemplate(object: JsonObject): boolean {
  return hasContainers(object.spec, MAX_DEPTH);
}

function hasContainers(value: unknown, depth: number): boolean {
  if (!isObject(value) || depth === 0) return false;
  return isList(value.containers) || Object.values(value).some((inner) => hasContainers(inner, depth - 1));
}
