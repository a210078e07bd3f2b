import * as v from 'valibot';
import { BUILT_IN_INJECTORS } from '../admission/injectors';
import type { OwnInjector, StatedResources } from '../admission/injectors/own';
import { isObject } from '../util/json';
import { suggest } from '../util/nearest';
import type { Path } from '../util/path';
import { listOf, map, mapOfEach, must, text, type Schema } from '../util/schema';
import { peek } from '../kubernetes/field-reader';
import { amountOf } from '../kubernetes/injected';
import { RESOURCES } from '../kubernetes/quantity';

const aQuantity = must('a quantity such as 100m or 128Mi');
const quantity = v.pipe(
  v.union([v.string(), v.number()], aQuantity),
  v.check((value) => amountOf(String(value)) !== undefined, aQuantity),
);
const quantities = v.optional(mapOfEach(RESOURCES, quantity, 'resource'));
const figures = { requests: quantities, limits: quantities };

function isOrdered({ requests, limits }: StatedResources): boolean {
  return RESOURCES.every((resource) => {
    const [request, limit] = [requests, limits].map((list) => amountOf(list?.[resource]?.toString()));
    return request === undefined || limit === undefined || request <= limit;
  });
}

function resources(entries: Record<string, Schema>): Schema {
  return v.pipe(
    map(entries),
    v.check((value) => isOrdered(value as StatedResources), 'has a request above its limit.'),
  );
}

const container = { name: text(/\S/, "the container's name"), resources: v.optional(resources(figures)) };
const selector = v.optional(v.record(v.string(), v.string(must('a string, in quotes')), 'must be a map.'));

const install = resources({ ...figures, nativeSidecar: v.optional(v.boolean(must('true or false'))) });
const own = v.pipe(
  map({
    namespaceLabels: selector,
    podLabels: selector,
    podAnnotations: selector,
    initContainers: v.optional(
      listOf(map({ ...container, restartPolicy: v.optional(v.literal('Always', must('Always'))) })),
    ),
    containers: v.optional(listOf(map(container))),
  }),
  v.check((value) => {
    const { containers = [], initContainers = [] } = value as OwnInjector;
    return containers.length + initContainers.length > 0;
  }, 'must list the containers that it adds.'),
  v.check((value) => {
    const { containers = [], initContainers = [] } = value as OwnInjector;
    const added = [...initContainers, ...containers].map(({ name }) => name);
    return new Set(added).size === added.length;
  }, 'gives two containers one name.'),
);

/** A union's error would not say which key of a map is invalid, so a map is checked against the map schema alone. */
const offOrInstall = v.union([v.literal('off'), install], must('off, or a map'));
const builtIn = v.optional(v.lazy((input) => (typeof input === 'object' ? install : offOrInstall)));

const NAMES = BUILT_IN_INJECTORS.map(({ name }) => name);

/** The schema of the `injectors` setting: overrides for the built-in injectors, and the user's own webhooks. */
export const injectorsSchema: Schema = v.objectWithRest(
  Object.fromEntries(NAMES.map((name) => [name, builtIn])),
  own,
  'must be a map.',
);

/** Finds an entry that is only valid for a built-in injector but has another name, which is probably a typo. */
export function findMisnamed(injectors: unknown): [Path, string] | undefined {
  for (const [name, given] of Object.entries(isObject(injectors) ? injectors : {})) {
    const isInstall = ['requests', 'limits', 'nativeSidecar'].some((key) => peek(given, key) !== undefined);
    if (NAMES.includes(name) || (given !== 'off' && !isInstall)) continue;
    const [what, instead] = isInstall
      ? ["has a built-in injector's settings", 'lists its containers']
      : ['is off', 'is off unless it is listed'];
    const complaint = `${what}, but is none of ${NAMES.join(', ')}. A webhook of your own ${instead}.`;
    return [['injectors', name], `${complaint} ${suggest(name, NAMES)}`];
  }
  return undefined;
}
