import fc from 'fast-check';
import { limitRange, priorityClass, quota, runtimeClass } from './cluster-objects';
import { pod } from './pods';

const sometimes = (arbitrary, oneIn) =>
  fc.oneof({ arbitrary: fc.constant(undefined), weight: oneIn - 1 }, { arbitrary, weight: 1 });
const plain = (value) => JSON.parse(JSON.stringify(value));

/** Few figures, each list rising, so that bounds are often met exactly and often just missed. */
const STEPS = {
  cpu: ['0', '50m', '100m', '101m', '250m', '403m', '500m', '1', '1500m', '2', '4', '8'],
  memory: ['0', '32Mi', '64Mi', '100M', '128Mi', '256Mi', '512Mi', '1G', '1Gi', '2Gi', '4Gi', '16Gi'],
  'ephemeral-storage': ['0', '1Gi', '2Gi', '10Gi'],
  'example.com/gpu': ['0', '1', '2'],
  'hugepages-2Mi': ['2Mi', '4Mi', '8Mi'],
};

/** For one resource, a figure or none for each field. They rise in that order, but for one time in `disorder`. */
const figuresFor = (resource, oneIns, disorder) =>
  fc
    .tuple(
      fc.tuple(...Object.values(oneIns).map(() => fc.nat(STEPS[resource].length - 1))),
      fc.tuple(...Object.values(oneIns).map((oneIn) => fc.nat(oneIn - 1))),
      fc.nat(disorder - 1),
    )
    .map(([steps, dice, order]) => {
      const picked = order === 1 ? steps : steps.toSorted((a, b) => a - b);
      return Object.keys(oneIns).flatMap((field, at) =>
        dice[at] ? [] : [[field, resource, STEPS[resource][picked[at]]]],
      );
    });

/** A map of fields such as `requests` or `max`, each a list of resources. */
const lists = (oneIns, disorder, rare) =>
  fc
    .tuple(
      figuresFor('cpu', oneIns, disorder),
      figuresFor('memory', oneIns, disorder),
      ...rare.map((resource) => sometimes(figuresFor(resource, oneIns, disorder), 25)),
    )
    .map((entries) => {
      const fields = {};
      for (const [field, resource, figure] of entries.flatMap((each) => each ?? [])) {
        (fields[field] ??= {})[resource] = figure;
      }
      return fields;
    });

const RARE = ['ephemeral-storage', 'example.com/gpu', 'hugepages-2Mi'];
const block = fc.oneof(fc.constant({}), ...Array(3).fill(lists({ requests: 2, limits: 2 }, 40, RARE)));
const ratios = fc.record({
  cpu: sometimes(fc.constantFrom('1', '2', '2.5', '4', '4.03', '10', '0.5'), 2),
  memory: sometimes(fc.constantFrom('1', '2', '4', '16'), 2),
});
const item = (type, oneIns) =>
  fc
    .tuple(lists(oneIns, 25, RARE), sometimes(ratios, 6))
    .map(([fields, ratio]) => ({ type, ...fields, ...(ratio && { maxLimitRequestRatio: ratio }) }));

/** What goes into `limitRange`. A few are such as the API server refuses. */
export const limitItems = fc
  .tuple(
    item('Container', { min: 8, defaultRequest: 2, default: 2, max: 5 }),
    sometimes(item('Pod', { min: 5, default: 60, max: 2 }), 4),
    sometimes(fc.constantFrom({ type: 'Container' }, { type: 'container' }, { type: 'PersistentVolumeClaim' }), 40),
  )
  .map((items) => plain(items.filter(Boolean)));

const large = (resource) => fc.constantFrom(...STEPS[resource].slice(-Math.ceil(STEPS[resource].length / 2)));
const hard = fc.record({
  ...Object.fromEntries(
    ['cpu', 'memory'].flatMap((resource) => [
      [resource, sometimes(large(resource), 10)],
      [`requests.${resource}`, sometimes(large(resource), 3)],
      [`limits.${resource}`, sometimes(large(resource), 5)],
    ]),
  ),
  pods: sometimes(fc.constantFrom('0', '1', '10'), 3),
  'count/pods': sometimes(fc.constantFrom('0', '1', '10'), 12),
  'limits.ephemeral-storage': sometimes(large('ephemeral-storage'), 15),
  'requests.example.com/gpu': sometimes(large('example.com/gpu'), 10),
  'hugepages-2Mi': sometimes(large('hugepages-2Mi'), 20),
  services: sometimes(fc.constantFrom('0', '1.5'), 30),
  'request.cpu': sometimes(fc.constant('1'), 60),
});
const SCOPES = ['Terminating', 'NotTerminating', 'BestEffort', 'NotBestEffort', 'CrossNamespacePodAffinity'];
const term = fc.oneof(
  fc.record({ scopeName: fc.constantFrom(...SCOPES), operator: fc.constantFrom('Exists', 'Exists', 'DoesNotExist') }),
  fc.record({ scopeName: fc.constant('PriorityClass'), operator: fc.constantFrom('Exists', 'DoesNotExist') }),
  fc.record({
    scopeName: fc.constant('PriorityClass'),
    operator: fc.constantFrom('In', 'NotIn'),
    values: fc.subarray(['high', 'low', 'usual']),
  }),
);
const quotaSpec = fc.record({
  hard: fc.oneof(hard, hard, hard, fc.constant({ pods: '0' })),
  scopes: sometimes(fc.array(fc.constantFrom(...SCOPES, 'PriorityClass'), { minLength: 1, maxLength: 2 }), 3),
  scopeSelector: sometimes(fc.record({ matchExpressions: fc.array(term, { minLength: 1, maxLength: 2 }) }), 3),
});

/** The LimitRanges and quotas of one namespace, as a function of its name. */
export const namespacePolicies = fc
  .tuple(
    sometimes(limitItems, 6),
    fc.option(limitItems, { nil: undefined, freq: 4 }),
    sometimes(quotaSpec, 2),
    sometimes(quotaSpec, 4),
  )
  .map(
    ([first, second, ...quotas]) =>
      (namespace) =>
        plain([
          ...[first, second].flatMap((items, at) =>
            items ? limitRange(items, { name: `range-${at}`, namespace }) : [],
          ),
          ...quotas.flatMap((spec, at) => (spec ? quota(spec.hard, { ...spec, name: `quota-${at}`, namespace }) : [])),
        ]),
  );

const OVERHEADS = { kata: { cpu: '250m', memory: '120Mi' }, light: { memory: '16Mi' }, plain: undefined };

/** Every class that `admissionPods` names. */
export const CLASSES = [
  ...Object.entries(OVERHEADS).map(([name, overhead]) => runtimeClass(name, overhead)),
  priorityClass('high'),
  priorityClass('low'),
];

const affinityTerm = fc.constantFrom({}, { namespaces: ['other'] }, { namespaceSelector: {} }, { namespaces: [] });
const affinity = fc
  .tuple(fc.constantFrom('podAffinity', 'podAntiAffinity'), fc.boolean(), affinityTerm)
  .map(([kind, isRequired, scope]) => {
    const podAffinityTerm = { topologyKey: 'zone', labelSelector: {}, ...scope };
    const terms = isRequired
      ? { requiredDuringSchedulingIgnoredDuringExecution: [podAffinityTerm] }
      : { preferredDuringSchedulingIgnoredDuringExecution: [{ weight: 1, podAffinityTerm }] };
    return { [kind]: terms };
  });

/** Pods with all that admission reads. */
export const admissionPods = fc
  .record({
    containers: fc.array(fc.record({ resources: block }), { minLength: 1, maxLength: 3 }),
    initContainers: sometimes(
      fc.array(fc.record({ resources: block, restartPolicy: sometimes(fc.constant('Always'), 2) }), { maxLength: 3 }),
      3,
    ),
    resources: sometimes(fc.oneof(fc.constant({}), ...Array(6).fill(lists({ requests: 3, limits: 2 }, 40, []))), 5),
    runtimeClassName: sometimes(fc.constantFrom('kata', ...Object.keys(OVERHEADS)), 3),
    overhead: sometimes(fc.constantFrom(OVERHEADS.kata, OVERHEADS.kata, OVERHEADS.light, { cpu: '0.25' }, {}), 12),
    priorityClassName: sometimes(fc.constantFrom('high', 'low'), 2),
    activeDeadlineSeconds: sometimes(fc.constant(600), 3),
    affinity: sometimes(affinity, 4),
  })
  .map(({ containers, ...options }) => plain(pod(containers, options)));
