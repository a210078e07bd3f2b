import { evaluate } from '../../../policies';
import { complaintsIn, limitRange } from '../../support/cluster-objects';
import { container, deployment, pod, resources } from '../../support/pods';

const REFUSED = 'limit-range: Deployment shop/web is refused by LimitRange shop/limits.';
const problemsWith = (items, containers, options?) =>
  complaintsIn([limitRange(items), deployment(containers, options)]);

test.each([
  [
    'a max',
    { max: '2/4Gi' },
    [container('1/2Gi', '4/4Gi')],
    'Container app-0 has limits.cpu 4, above the max of 2 for a container. Set app-0 limits.cpu 2.',
  ],
  [
    'a min',
    { min: '250m' },
    [container('100m/512Mi')],
    'Container app-0 has requests.cpu 100m, below the min of 250m for a container. Set app-0 requests.cpu 250m.',
  ],
  [
    'a ratio that a default breaks',
    { default: '1', maxLimitRequestRatio: '4' },
    [container('100m/1Gi')],
    'Container app-0 has limits.cpu 1 from LimitRange shop/limits and requests.cpu 100m: 10 times as much, above the ' +
      'maxLimitRequestRatio of 4 for a container. Set app-0 limits.cpu 400m, or set app-0 requests.cpu 250m.',
  ],
  [
    'a max for the pod',
    [{ default: '600m/1Gi' }, { type: 'Pod', max: '1' }],
    [container('', '700m/1Gi'), container()],
    'The pod has limits.cpu 1300m (app-0 700m, app-1 600m from LimitRange shop/limits), above the max of 1 for a pod. ' +
      'Set app-0 limits.cpu 400m.',
  ],
])('the message on %s has the quantities, their origin and a suggestion', (_, items, containers, cause) => {
  expect(problemsWith(items, containers)).toEqual([`${REFUSED} ${cause}`]);
});

test("a request above the default limit is the LimitRange's finding, and one above its own limit is not", () => {
  expect(problemsWith({ default: '500m/1Gi' }, [container('1/1Gi')])).toEqual([
    'limit-range: Deployment shop/web is invalid with the defaults of LimitRange shop/limits. With app-0 limits.cpu 500m, ' +
      'spec.template.spec.containers[0].resources.requests.cpu is 1, above the limit of 500m. ' +
      'Set app-0 limits.cpu 1, or set app-0 requests.cpu 500m.',
  ]);
  expect(problemsWith({ default: '500m/1Gi' }, [container('2', '1')])).toEqual([
    expect.stringMatching(/^invalid-resources: /),
  ]);
});

test('defaults that outgrow the pod level are named', () => {
  const [message] = problemsWith({ defaultRequest: '100m/64Mi' }, [container(), container()], {
    resources: resources('150m/1Gi'),
  });
  expect(message).toContain('With app-0 requests.cpu 100m, app-1 requests.cpu 100m, spec.template.spec.resources');
  expect(message).not.toContain('only a limit');
});

test('a refused pod has no flavor and gets no edit', () => {
  const { workloads } = evaluate([limitRange({ max: '2' }), pod([container('6/14Gi', '6')])]);
  expect(workloads).toMatchObject([{ outcome: 'refused', flavor: null, edits: [] }]);
});

test('a bound that no request or limit of the pod can meet is left to the LimitRange', () => {
  const ranges = [limitRange({ min: '2' }, { name: 'floor' }), limitRange({ type: 'Pod', max: '1' })];
  expect(complaintsIn([...ranges, pod([container('2/4Gi', '2')])])).toEqual([
    expect.stringMatching(/Relax or remove max\.cpu in the LimitRange's Pod item\.$/),
  ]);
});

test.each([
  [{ min: '2', max: '1' }, 'spec.limits[0].min.cpu', 'is 2, above the max of 1.'],
  [{ default: 'lots' }, 'spec.limits[0].default.cpu', 'is "lots", which is not a quantity. Write it like 500m or 2.'],
  [{ type: 'container', max: '1' }, 'spec.limits[0].type', 'is not a type of limit. Did you mean "Container"?'],
  [{ maxLimitRequestRatio: '0.5' }, 'spec.limits[0].maxLimitRequestRatio.cpu', 'is 0.5, but must be at least 1.'],
  [{ type: 'Pod', default: '1' }, 'spec.limits[0].default', 'is not allowed in an item of type Pod. Remove it.'],
])('a malformed LimitRange is reported, and applies to no pod: %j', (item, path, complaint) => {
  const { findings, workloads } = evaluate([limitRange(item), pod([container('8/16Gi')])]);
  const message = `LimitRange shop/limits is malformed, so it applies to no pod. Its ${path} ${complaint}`;
  expect(findings).toMatchObject([{ rule: 'limit-range', level: 'error', path, message }]);
  expect(workloads).toMatchObject([{ outcome: 'exact' }]);
});

test.each([null, 'text', 7, [], { limits: 'all' }, { limits: [null, 3, { type: 4, max: [] }] }])(
  'a spec of %j hides no other result',
  (spec) => {
    expect(evaluate([{ ...limitRange([]), spec }, pod([container('8/16Gi')])]).workloads[0].outcome).toBe('exact');
  },
);

test('a misspelt field of a LimitRange is reported as ignored', () => {
  expect(complaintsIn([limitRange({ defaultRequests: '1' })])).toEqual([
    'ignored-resources: LimitRange shop/limits: spec.limits[0].defaultRequests is not a field, so it sets nothing. Did you mean "defaultRequest"?',
  ]);
});

describe('defaults that conflict', () => {
  const ranges = [limitRange({ default: '1/1Gi' }, { name: 'a' }), limitRange({ default: '2/1Gi' }, { name: 'b' })];

  test('are reported in any order, and the pod is not sized', () => {
    for (const objects of [ranges, ranges.toReversed()]) {
      const [entry] = evaluate([...objects, pod([container('500m')])]).workloads;
      expect(entry).toMatchObject({ outcome: 'not-sized', requests: null, flavor: null, edits: [] });
      expect(entry.findings.map(({ message }) => message)).toEqual([
        'Pod shop/web is not sized: the defaults of its LimitRanges conflict. Kubernetes applies them in no fixed order, so ' +
          'limits.cpu of app-0 would be 1 by LimitRange shop/a or 2 by LimitRange shop/b. Set app-0 limits.cpu 1.',
      ]);
    }
  });

  test('do not affect a pod that states those values', () => {
    expect(complaintsIn([...ranges, pod([container('', '1')])])).toEqual([]);
  });
});
