import type { JsonObject } from '../../util/json';
import { suggestName } from '../../util/nearest';
import type { Path } from '../../util/path';
import { FieldReader, peek } from '../../kubernetes/field-reader';
import type { ResourceList } from '../../kubernetes/pod';
import { ONE } from '../../kubernetes/quantity';
import { readQuantityMap } from '../../kubernetes/read-resources';

/** One condition that a pod must meet for the quota to count it. */
export interface QuotaScope {
  readonly name: string;
  readonly operator: string;
  readonly values: readonly string[];
}

export interface QuotaSpec {
  readonly hard: ResourceList;
  /** The scopes from both `scopes` and `scopeSelector`. */
  readonly scopes: readonly QuotaScope[];
  /** The quota's current usage, in output from a cluster. */
  readonly used: ResourceList;
}

export const HARD_PATH = ['spec', 'hard'];
const COMPUTE = ['cpu', 'memory', 'requests.cpu', 'requests.memory', 'limits.cpu', 'limits.memory'];
const COUNTS = [
  ...['pods', 'services', 'services.nodeports', 'services.loadbalancers', 'secrets', 'configmaps'],
  ...['persistentvolumeclaims', 'replicationcontrollers', 'resourcequotas'],
];
const STORAGE = ['ephemeral-storage', 'requests.ephemeral-storage', 'limits.ephemeral-storage', 'requests.storage'];
const KEYS = [...COMPUTE, ...COUNTS, ...STORAGE];

/** The standard keys that each scope allows in `hard`. */
const SCOPES = new Map<string, readonly string[]>([
  ['BestEffort', ['pods']],
  ...['NotBestEffort', 'Terminating', 'NotTerminating', 'PriorityClass', 'CrossNamespacePodAffinity'].map(
    (name) => [name, ['pods', ...COMPUTE]] as const,
  ),
  ['VolumeAttributesClass', ['persistentvolumeclaims', 'requests.storage']],
]);

/** Reads a ResourceQuota, with the validation that the API server applies. */
export function readQuota(object: JsonObject, reader: FieldReader): QuotaSpec {
  const spec = reader.map(object.spec, ['spec']) ?? {};
  reader.recordUnknownKeys(spec, ['spec'], ['hard', 'scopes', 'scopeSelector']);
  const hard = readQuantityMap(spec.hard ?? undefined, HARD_PATH, reader);
  for (const [key, amount] of hard) {
    if (!isStandard(key) && !key.includes('/')) {
      reader.problem([...HARD_PATH, key], `is not something that a quota can limit. ${suggestName(key, KEYS)}`);
    } else if (amount % ONE !== 0n && (COUNTS.includes(key) || key.startsWith('count/'))) {
      reader.problem([...HARD_PATH, key], 'must be a whole number.');
    }
  }
  const selector = reader.map(spec.scopeSelector, ['spec', 'scopeSelector']);
  const scopes = [
    ...readScopes(spec.scopes, ['spec', 'scopes'], hard, reader, readName),
    ...readScopes(selector?.matchExpressions, ['spec', 'scopeSelector', 'matchExpressions'], hard, reader, readTerm),
  ];
  // The cluster writes the status, so a separate reader keeps errors in it from invalidating the quota.
  return { hard, scopes, used: readQuantityMap(peek(object, 'status', 'used'), [], new FieldReader()) };
}

function isStandard(key: string): boolean {
  return KEYS.includes(key) || /^(requests\.)?hugepages-/.test(key);
}

type ScopeReader = (value: unknown, path: Path, reader: FieldReader) => QuotaScope | undefined;

function readScopes(
  list: unknown,
  path: Path,
  hard: ResourceList,
  reader: FieldReader,
  read: ScopeReader,
): QuotaScope[] {
  const scopes: QuotaScope[] = [];
  for (const [index, value] of reader.list(list, path).entries()) {
    const scope = read(value, [...path, index], reader);
    if (scope === undefined) continue;
    const opposite = scopes.find(({ name }) => name === `Not${scope.name}` || scope.name === `Not${name}`);
    const disallowedKey = [...hard.keys()].find((key) => isStandard(key) && !SCOPES.get(scope.name)?.includes(key));
    if (opposite) reader.problem([...path, index], `is ${scope.name}, which contradicts ${opposite.name}.`);
    else if (disallowedKey)
      reader.problem([...path, index], `is ${scope.name}, a scope that cannot limit ${disallowedKey}.`);
    scopes.push(scope);
  }
  return scopes;
}

const readName: ScopeReader = (value, path, reader) => {
  const name = reader.text(value ?? '', path);
  if (name === undefined) return undefined;
  if (SCOPES.has(name)) return { name, operator: 'Exists', values: [] };
  reader.problem(path, `is not a scope. ${suggestName(name, [...SCOPES.keys()])}`);
  return undefined;
};

const readTerm: ScopeReader = (value, path, reader) => {
  const term = reader.requiredMap(value, path);
  const name = term && readName(term.scopeName, [...path, 'scopeName'], reader)?.name;
  const [operatorPath, valuesPath] = [path.concat('operator'), path.concat('values')];
  const operator = term && reader.text(term.operator ?? '', operatorPath);
  if (term === undefined || name === undefined || operator === undefined) return undefined;
  const values = reader.list(term.values, valuesPath).map((item, at) => reader.text(item, [...valuesPath, at]) ?? '');
  const takesValues = operator === 'In' || operator === 'NotIn';
  if (!name.endsWith('Class') && operator !== 'Exists') {
    reader.problem(operatorPath, `must be Exists for the scope ${name}.`);
  } else if (!takesValues && operator !== 'Exists' && operator !== 'DoesNotExist') {
    reader.problem(operatorPath, 'must be In, NotIn, Exists or DoesNotExist.');
  } else if (reader.unknowns.length === 0 && takesValues !== values.length > 0) {
    reader.problem(valuesPath, `must ${takesValues ? 'list a value' : 'be empty'} with the operator ${operator}.`);
  }
  return { name, operator, values };
};
