import * as v from 'valibot';
import { BUILT_IN_INJECTORS } from '../admission/injectors';
import type { CustomInjector, InjectedResources } from '../admission/injectors/custom';
import { isObject } from '../util/json';
import { suggestName } from '../util/nearest';
import type { Path } from '../util/path';
import { listSchema, strictMap, mapOfEach, mustBe, textMatching, type Schema } from '../util/schema';
import { peek } from '../kubernetes/field-reader';
import { parseAmount } from '../kubernetes/injected';
import { RESOURCES } from '../kubernetes/quantity';

const aQuantity = mustBe('a quantity such as 100m or 128Mi');
const quantity = v.pipe(
  v.union([v.string(), v.number()], aQuantity),
  v.check((value) => parseAmount(String(value)) !== undefined, aQuantity),
);
const quantities = v.optional(mapOfEach(RESOURCES, quantity, 'resource'));
const requestsAndLimits = { requests: quantities, limits: quantities };

function isOrdered({ requests, limits }: InjectedResources): boolean {
  return RESOURCES.every((resource) => {
    const [request, limit] = [requests, limits].map((list) => parseAmount(list?.[resource]?.toString()));
    return request === undefined || limit === undefined || request <= limit;
  });
}

function resources(entries: Record<string, Schema>): Schema {
  return v.pipe(
    strictMap(entries),
    v.check((value) => isOrdered(value as InjectedResources), 'has a request above its limit.'),
  );
}

const container = {
  name: textMatching(/\S/, "the container's name"),
  resources: v.optional(resources(requestsAndLimits)),
};
const selector = v.optional(v.record(v.string(), v.string(mustBe('a string, in quotes')), 'must be a map.'));

const installOverrides = resources({
  ...requestsAndLimits,
  nativeSidecar: v.optional(v.boolean(mustBe('true or false'))),
});
const ownInjectorSchema = v.pipe(
  strictMap({
    namespaceLabels: selector,
    podLabels: selector,
    podAnnotations: selector,
    initContainers: v.optional(
      listSchema(strictMap({ ...container, restartPolicy: v.optional(v.literal('Always', mustBe('Always'))) })),
    ),
    containers: v.optional(listSchema(strictMap(container))),
  }),
  v.check((value) => {
    const { containers = [], initContainers = [] } = value as CustomInjector;
    return containers.length + initContainers.length > 0;
  }, 'must list the containers that it adds.'),
  v.check((value) => {
    const { containers = [], initContainers = [] } = value as CustomInjector;
    const added = [...initContainers, ...containers].map(({ name }) => name);
    return new Set(added).size === added.length;
  }, 'gives two containers one name.'),
);

/** A union's error would not say which key of a map is invalid, so a map is checked against the map schema alone. */
const offOrInstall = v.union([v.literal('off'), installOverrides], mustBe('off, or a map'));
const builtIn = v.optional(v.lazy((input) => (typeof input === 'object' ? installOverrides : offOrInstall)));

const NAMES = BUILT_IN_INJECTORS.map(({ name }) => name);

/** The schema of the `injectors` setting: overrides for the built-in injectors, and the user's own webhooks. */
export const injectorsSchema: Schema = v.objectWithRest(
  Object.fromEntries(NAMES.map((name) => [name, builtIn])),
  ownInjectorSchema,
  'must be a map.',
);

/** Finds an entry that is only valid for a built-in injector but has another name, which is probably a typo. */
export function findMisnamedInjector(injectors: unknown): [Path, string] | undefined {
  for (const [name, given] of Object.entries(isObject(injectors) ? injectors : {})) {
    const isInstall = ['requests', 'limits', 'nativeSidecar'].some((key) => peek(given, key) !== undefined);
    if (NAMES.includes(name) || (given !== 'off' && !isInstall)) continue;
    const [what, instead] = isInstall
      ? ["has a built-in injector's settings", 'lists its containers']
      : ['is off', 'is off unless it is listed'];
    const message = `${what}, but is none of ${NAMES.join(', ')}. A webhook of your own ${instead}.`;
    return [['injectors', name], `${message} ${suggestName(name, NAMES)}`];
  }
  return undefined;
}
