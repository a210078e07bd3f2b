import { applyOperation, type Operation } from 'fast-json-patch';
import { withEdits, type Edit } from '../util/edit';
import { InputError } from '../util/input-error';
import { deepCopy, isList, isObject, valueAt, type JsonObject } from '../util/json';
import { defaultPod } from '../kubernetes/defaulting';
import { peekText } from '../kubernetes/field-reader';
import { blocksOf, figurePath, isDefaulted, LIST_NAMES } from '../kubernetes/pod';
import { formatQuantity } from '../kubernetes/quantity';
import type { Config } from '../settings/config';
import { isListed } from '../sizing/changes';
import { oneSubjectIn, type Subject } from '../workloads/subject';
import { merge } from './merge-patch';
import { runningPod, situate } from './situation';

export type PatchType = 'strategic' | 'merge' | 'json';

/**
 * Returns the pod or workload as it would be after `kubectl patch`. The patch applies to the pod as Kubernetes stores
 * it, so a request that was defaulted from its limit stays when the limit changes. For a workload, the patch may
 * address one of its pods or the workload itself.
 */
export function patched(subject: Subject, patch: unknown, type: PatchType | undefined, options: Config): Subject {
  const { template } = subject.workload.shape;
  const pointer = `/${template.join('/')}/`;
  const isForWorkload = isList(patch)
    ? patch.some((operation) => peekText(operation, 'path')?.startsWith(pointer))
    : valueAt(patch, template) !== undefined;
  const isForTemplate = template.length > 0 && isForWorkload;
  const object = deepCopy(isForTemplate ? subject.object : withEdits(subject.object, defaultsOf(subject, options)));
  const apply = (target: unknown): unknown => applyPatch(target, patch, type ?? (isList(patch) ? 'json' : 'strategic'));
  const key = template.at(-1);
  if (key === undefined || isForTemplate) return oneSubjectIn(apply(object), 'The patched pod', options);
  const holder = valueAt(object, template.slice(0, -1)) as JsonObject;
  holder[key] = apply(holder[key]);
  return oneSubjectIn(object, 'The patched pod', options);
}

function defaultsOf(subject: Subject, config: Config): Edit[] {
  const stored = defaultPod(runningPod(situate(subject, config)), config.cluster);
  return blocksOf(stored)
    .filter(isListed)
    .flatMap((block) =>
      LIST_NAMES.flatMap((list) =>
        [...block[list]]
          .filter(([resource]) => isDefaulted(block, list, resource))
          .map(([resource, amount]) => ({
            path: figurePath(block, list, resource),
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
    return merge(target, patch, type === 'strategic');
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
