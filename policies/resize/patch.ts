import { applyOperation, type Operation } from 'fast-json-patch';
import { withEdits, type Edit } from '../util/edit';
import { InputError } from '../util/input-error';
import { deepCopy, isList, isObject, getValueAt, type JsonObject } from '../util/json';
import { defaultPod } from '../kubernetes/defaulting';
import { peekText } from '../kubernetes/field-reader';
import { listResourceBlocks, getQuantityPath, isDefaulted, LIST_NAMES } from '../kubernetes/pod';
import { formatQuantity } from '../kubernetes/quantity';
import type { Config } from '../settings/config';
import { isInManifest } from '../sizing/changes';
import { requireOneWorkload, type ReadableWorkload } from '../workloads/readable-workload';
import { applyMergePatch } from './merge-patch';
import { admitRunningPod, attachAdmissionContext } from './pod-context';

export type PatchType = 'strategic' | 'merge' | 'json';

/**
 * Returns the pod or workload as it would be after `kubectl patch`. The patch applies to the pod as Kubernetes stores
 * it, so a request that was defaulted from its limit stays when the limit changes. For a workload, the patch may
 * address one of its pods or the workload itself.
 */
export function applyKubectlPatch(
  subject: ReadableWorkload,
  patch: unknown,
  type: PatchType | undefined,
  options: Config,
): ReadableWorkload {
  const { template } = subject.workload.shape;
  const pointer = `/${template.join('/')}/`;
  const isForWorkload = isList(patch)
    ? patch.some((operation) => peekText(operation, 'path')?.startsWith(pointer))
    : getValueAt(patch, template) !== undefined;
  const isForTemplate = template.length > 0 && isForWorkload;
  const object = deepCopy(
    isForTemplate ? subject.object : withEdits(subject.object, listDefaultingEdits(subject, options)),
  );
  const apply = (target: unknown): unknown => applyPatch(target, patch, type ?? (isList(patch) ? 'json' : 'strategic'));
  const key = template.at(-1);
  if (key === undefined || isForTemplate) return requireOneWorkload(apply(object), 'The patched pod', options);
  const holder = getValueAt(object, template.slice(0, -1)) as JsonObject;
  holder[key] = apply(holder[key]);
  return requireOneWorkload(object, 'The patched pod', options);
}

function listDefaultingEdits(subject: ReadableWorkload, config: Config): Edit[] {
  const stored = defaultPod(admitRunningPod(attachAdmissionContext(subject, config)), config.cluster);
  return listResourceBlocks(stored)
    .filter(isInManifest)
    .flatMap((block) =>
      LIST_NAMES.flatMap((list) =>
        [...block[list]]
          .filter(([resource]) => isDefaulted(block, list, resource))
          .map(([resource, amount]) => ({
            path: getQuantityPath(block, list, resource),
            value: formatQuantity(amount, resource),
          })),
      ),
    );
}

function applyPatch(target: unknown, patch: unknown, type: PatchType): unknown {
  if (type !== 'json') {
    if (!isObject(patch))
      throw new InputError(`A ${type} patch must be a map, such as {"spec": …}. A list is a JSON patch.`);
    if (patch.spec === undefined && patch.metadata === undefined)
      throw new InputError('The patch does not apply: it has no spec.');
    return applyMergePatch(target, patch, type === 'strategic');
  }
  if (!isList(patch)) throw new InputError('A JSON patch must be a list of operations.');
  return patch.reduce((document, operation, index) => {
    try {
      return applyOperation(document, operation as Operation, true).newDocument;
    } catch (error) {
      // The error's other lines contain the whole pod, which may include secrets.
      const [cause] = (error as Error).message.split('\n');
      throw new InputError(
        `The patch does not apply: operation ${index + 1} on ${peekText(operation, 'path') ?? 'no path'}: ${cause ?? ''}.`,
      );
    }
  }, target);
}
