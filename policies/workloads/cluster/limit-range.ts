import type { JsonObject } from '../../util/json';
import { suggestName } from '../../util/nearest';
import type { Path } from '../../util/path';
import { createFieldProblem, type FieldReader } from '../../kubernetes/field-reader';
import type { ResourceList } from '../../kubernetes/pod';
import { formatQuantity, ONE, RESOURCES, type Quantity } from '../../kubernetes/quantity';
import { NO_RESOURCES, readQuantityMap } from '../../kubernetes/read-resources';
import { checkContainerName, isOvercommitted } from '../../kubernetes/validate-block';

/** The bounds that a LimitRange sets for each container, or for the whole pod. */
export interface LimitRangeBounds {
  readonly min: ResourceList;
  readonly max: ResourceList;
  /** The most that a limit may be, as a multiple of its request. */
  readonly maxLimitRequestRatio: ResourceList;
}

export interface LimitRangeSpec {
  /** What a container gets for each request or limit that it does not set. */
  readonly defaults: { readonly requests: ResourceList; readonly limits: ResourceList };
  readonly container: LimitRangeBounds | undefined;
  readonly pod: LimitRangeBounds | undefined;
}

/** Each of these fields must be at most as large as the next. */
const ASCENDING_FIELDS = ['min', 'defaultRequest', 'default', 'max'] as const;
const FIELDS = [...ASCENDING_FIELDS, 'maxLimitRequestRatio'] as const;
type LimitRangeItem = Readonly<Record<(typeof FIELDS)[number], ResourceList>>;

/** A LimitRange whose values are not known yet may set a default for any resource. */
const ANY: ResourceList = new Map(RESOURCES.map((resource) => [resource, 0n]));
const UNKNOWN_RANGE: LimitRangeSpec = {
  defaults: { requests: ANY, limits: ANY },
  container: undefined,
  pod: undefined,
};

const TYPES = ['Container', 'Pod', 'PersistentVolumeClaim'];
const LIMITS = ['spec', 'limits'];

/** Reads a LimitRange's spec, with the validation and defaulting that the API server applies. */
export function readLimitRange(object: JsonObject, reader: FieldReader): LimitRangeSpec {
  const spec = reader.map(object.spec, ['spec']) ?? {};
  reader.recordUnknownKeys(spec, ['spec'], ['limits']);
  const items = new Map<string, LimitRangeItem>();
  for (const [index, value] of reader.list(spec.limits, LIMITS).entries()) {
    const path = [...LIMITS, index];
    const entry = reader.requiredMap(value, path);
    const type = entry && readType(entry, [...path, 'type'], reader);
    if (entry === undefined || type === undefined) continue;
    if (items.has(type)) reader.problem([...path, 'type'], `lists ${type} a second time. Merge the two items.`);
    items.set(type, readItem(entry, type, path, reader));
  }
  if (reader.unknowns.length > 0) return UNKNOWN_RANGE;
  const container = items.get('Container');
  // As in the API server, a `max` with no default becomes the default limit, and so also the default request.
  const limits = container ? new Map([...container.max, ...container.default]) : NO_RESOURCES;
  const requests = container ? new Map([...container.min, ...limits, ...container.defaultRequest]) : NO_RESOURCES;
  return { defaults: { requests, limits }, container, pod: items.get('Pod') };
}

function readType(entry: JsonObject, path: Path, reader: FieldReader): string | undefined {
  if (entry.type == null) reader.problem(path, 'is missing. It is Container, Pod or PersistentVolumeClaim.');
  const type = reader.text(entry.type, path);
  if (type === undefined || TYPES.includes(type) || type.includes('/')) return type;
  reader.problem(path, `is not a type of limit. ${suggestName(type, TYPES)}`);
  return undefined;
}

function readItem(entry: JsonObject, type: string, path: Path, reader: FieldReader): LimitRangeItem {
  reader.recordUnknownKeys(entry, path, ['type', ...FIELDS]);
  const errorCount = reader.problems.length + reader.unknowns.length;
  const read = (field: keyof LimitRangeItem): ResourceList => {
    const list = readQuantityMap(entry[field] ?? undefined, [...path, field], reader);
    if (type === 'Pod' && field.startsWith('default') && list.size > 0) {
      const remove = { text: 'remove it', edits: [{ path: [...path, field], value: null }] };
      reader.problems.push(createFieldProblem([...path, field], 'is not allowed in an item of type Pod.', [remove]));
    }
    for (const resource of type === 'Container' || type === 'Pod' ? list.keys() : []) {
      const message = checkContainerName(resource);
      if (message !== undefined) reader.problem([...path, field, resource], message);
    }
    return list;
  };
  const item = {
    min: read('min'),
    max: read('max'),
    default: read('default'),
    defaultRequest: read('defaultRequest'),
    maxLimitRequestRatio: read('maxLimitRequestRatio'),
  };
  // A quantity that could not be read counts as zero, which would cause a false error about the order.
  if (reader.problems.length + reader.unknowns.length > errorCount) return item;
  if (type === 'PersistentVolumeClaim' && !item.min.has('storage') && !item.max.has('storage')) {
    reader.problem(path, 'must have a min or a max for storage.');
  }
  for (const resource of new Set(FIELDS.flatMap((field) => [...item[field].keys()]))) {
    const [field, message] = checkOrder(item, resource) ?? checkRatio(item, resource) ?? [];
    if (field && message) reader.problem([...path, field, resource], message);
  }
  return item;
}

type FieldError = readonly [keyof LimitRangeItem, string];

function checkOrder(item: LimitRangeItem, resource: string): FieldError | undefined {
  const show = (amount: Quantity): string => formatQuantity(amount, resource);
  let below: readonly [keyof LimitRangeItem, Quantity] | undefined;
  for (const field of ASCENDING_FIELDS) {
    const amount = item[field].get(resource);
    if (amount === undefined) continue;
    if (below && below[1] > amount) return [below[0], `is ${show(below[1])}, above the ${field} of ${show(amount)}.`];
    below = [field, amount];
  }
  const request = item.defaultRequest.get(resource);
  const limit = item.default.get(resource) ?? item.max.get(resource) ?? request;
  if (request === undefined || request === limit || isOvercommitted(resource)) return undefined;
  return ['defaultRequest', 'must equal the default limit, since this resource cannot be overcommitted.'];
}

function checkRatio({ min, max, maxLimitRequestRatio }: LimitRangeItem, resource: string): FieldError | undefined {
  const ratio = maxLimitRequestRatio.get(resource);
  if (ratio === undefined) return undefined;
  const stated = Number(ratio) / Number(ONE);
  if (ratio < ONE) return ['maxLimitRequestRatio', `is ${stated}, but must be at least 1.`];
  const [minimum, maximum] = [min.get(resource), max.get(resource)];
  const widest = minimum === undefined || maximum === undefined ? Infinity : Number(maximum) / Number(minimum);
  if (!(stated > widest)) return undefined;
  return ['maxLimitRequestRatio', `is ${stated}, but max is only ${Math.floor(widest * 1000) / 1000} times min.`];
}
