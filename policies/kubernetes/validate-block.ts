import { suggestName } from '../util/nearest';
import type { Problem, Suggestion } from '../util/problem';
import { buildAnnotationEdits, describeAnnotations } from './annotation-edits';
import { createFieldProblem } from './field-reader';
import {
  getAmount,
  getAnnotationPath,
  getQuantityPath,
  isDefaulted,
  isHugepages,
  findQuantityOrigin,
  getSourcePath,
  type ListName,
  type ResourceBlock,
} from './pod';
import { formatQuantity, isResource, ONE, parseQuantity, RESOURCES, type Quantity } from './quantity';

const CONTAINER_RESOURCES = [...RESOURCES, 'ephemeral-storage'];
const LIMITS_FIRST: readonly ListName[] = ['limits', 'requests'];
const QUALIFIED_NAME = /^[a-z\d]([a-z\d.-]*[a-z\d])?\/[A-Za-z\d]([\w.-]{0,61}[A-Za-z\d])?$/;

/** Returns why a block may not name this resource, or undefined if it may. */
export type NameCheck = (resource: string) => string | undefined;

export const checkContainerName: NameCheck = (resource) =>
  CONTAINER_RESOURCES.includes(resource) || isHugepages(resource) || QUALIFIED_NAME.test(resource)
    ? undefined
    : `is not a resource that a container can have. ${suggestName(resource, CONTAINER_RESOURCES)}`;

/** Suggests setting a request or limit. For an injected container, the edit goes to the injector's annotations. */
export function suggestQuantity(block: ResourceBlock, list: ListName, resource: string, amount: Quantity): Suggestion {
  if (getAnnotationPath(block, list, resource) !== undefined) {
    const edits = buildAnnotationEdits(block, [{ list, resource, amount }]);
    return { text: `set ${describeAnnotations(edits)}`, edits };
  }
  const value = formatQuantity(amount, resource);
  return {
    text: `set ${block.name} ${list}.${resource} to ${value}`,
    edits: [{ path: getQuantityPath(block, list, resource), value }],
  };
}

/** Describes a quantity that an injector supplies and no field holds, as in `app gets limits.cpu 2 from istio`. */
export function describeInjected(block: ResourceBlock, list: ListName, resource: string): string | undefined {
  const origin = findQuantityOrigin(block, list, resource);
  if (origin.from !== 'injector' || origin.source === 'annotation') return undefined;
  const gets = origin.source === 'assumed' ? 'is assumed to get' : 'gets';
  return `${block.name} ${gets} ${list}.${resource} ${formatQuantity(getAmount(block[list], resource), resource)} from ${origin.by}`;
}

/** Checks the rules that the API server applies to every `resources` block, of a container or of the pod. */
export function validateBlock(block: ResourceBlock, checkName: NameCheck): Problem[] {
  const problems: Problem[] = [];
  for (const list of LIMITS_FIRST) {
    for (const resource of block[list].keys()) {
      if (list === 'requests' && block.limits.has(resource)) continue;
      // Any amount of CPU or memory is valid, in any block.
      const complaint = isResource(resource)
        ? undefined
        : (checkName(resource) ?? checkAmount(block, resource, getAmount(block[list], resource)));
      const problem =
        complaint === undefined
          ? checkPair(block, resource)
          : createFieldProblem(getSourcePath(block, list, resource), complaint);
      if (problem !== undefined) problems.push(problem);
    }
  }
  return problems;
}

function isExtended(resource: string): boolean {
  return resource.includes('/') && !resource.includes('kubernetes.io/');
}

/** Whether Kubernetes allows this resource's request to be below its limit. */
export function isOvercommitted(resource: string): boolean {
  return isResource(resource) || (!isHugepages(resource) && !isExtended(resource));
}

function checkAmount(block: ResourceBlock, resource: string, amount: Quantity): string | undefined {
  if (isExtended(resource) && amount % ONE !== 0n) return 'must be a whole number.';
  if (!isHugepages(resource)) return undefined;
  const pageSize = parseQuantity(resource.slice(resource.indexOf('-') + 1));
  if (typeof pageSize !== 'bigint' || pageSize <= 0n) return 'does not name a page size, as hugepages-2Mi does.';
  if (amount % pageSize !== 0n) return 'must be a multiple of its page size.';
  const hasCompanion = RESOURCES.some((other) => block.requests.has(other) || block.limits.has(other));
  return hasCompanion ? undefined : 'needs a cpu or memory request or limit beside it.';
}

function checkPair(block: ResourceBlock, resource: string): Problem | undefined {
  const request = block.requests.get(resource);
  const limit = block.limits.get(resource);
  if (request === undefined || request === limit) return undefined;
  if (!isOvercommitted(resource)) {
    return createFieldProblem(getQuantityPath(block, 'requests', resource), 'needs a limit of the same amount.', [
      suggestQuantity(block, 'limits', resource, request),
    ]);
  }
  if (limit === undefined || request < limit) return undefined;

  const [requestText, limitText] = [formatQuantity(request, resource), formatQuantity(limit, resource)];
  const raiseLimit = suggestQuantity(block, 'limits', resource, request);
  // Only a pod-level request is ever defaulted to more than its limit.
  if (isDefaulted(block, 'requests', resource)) {
    const complaint =
      `is ${limitText}, but the containers request ${requestText} together, ` +
      'where one that has only a limit requests all of it.';
    return createFieldProblem(getQuantityPath(block, 'limits', resource), complaint, [raiseLimit]);
  }
  const suggestions = [suggestQuantity(block, 'requests', resource, limit), raiseLimit];
  const path = getQuantityPath(block, 'requests', resource);
  const injected = describeInjected(block, 'requests', resource);
  if (injected === undefined)
    return createFieldProblem(path, `is ${requestText}, above the limit of ${limitText}.`, suggestions);
  return {
    message: `${injected}, above its limit of ${limitText}.`,
    path: getSourcePath(block, 'limits', resource),
    suggestions,
  };
}
