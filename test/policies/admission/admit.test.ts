import { evaluate } from '../../../policies';
import { EMPTY_ADMISSION_CONTEXT } from '../../../policies/workloads/cluster/admission-context';
import { createPod } from '../../../policies/admission/admit';
import { InjectionReview } from '../../../policies/admission/injectors/injection-review';
import { callInjectors } from '../../../policies/admission/webhooks';
import { findQuantityOrigin } from '../../../policies/kubernetes/pod';
import { admittedOf, limitRange, priorityClass, quota, runtimeClass } from '../../support/cluster-objects';
import { container, deployment, job, MI, pod, resources, running } from '../../support/pods';

const usual = limitRange({ default: '500m/512Mi', defaultRequest: '100m/128Mi' });
const podMax = limitRange({ type: 'Pod', max: '1' });
const requests = quota({ 'requests.cpu': '1', 'requests.memory': '1Gi' });
const kata = runtimeClass('kata', '250m/120Mi');
const [bare, half] = [container(), container('500m/512Mi')];
const limited = (limits) => container(undefined, limits);
const byClass = (operator, values) => ({ matchExpressions: [{ scopeName: 'PriorityClass', operator, values }] });

/** The requests in millicores and MiB, or the rules of the errors that are Kubernetes' own. */
function resultOf(objects, settings?) {
  const { workloads, findings } = evaluate(objects, settings);
  const [{ requests, outcome, edits, findings: own }] = workloads;
  const errors = [...own, ...findings].filter(({ level, rule }) => level === 'error' && rule !== 'missing-resources');
  if (errors.length === 0) return [requests.cpuMillis, requests.memoryBytes / MI];
  expect({ outcome, edits }).toEqual({ outcome: 'refused', edits: [] });
  return errors.map(({ rule }) => rule).join();
}

// Each row was confirmed on kube-apiserver 1.36.3.
// prettier-ignore
test.each([
  ['defaultRequest fills a bare container', [usual], pod([bare]), [100, 128]],
  ['max becomes the request before min does', [limitRange({ min: '100m/64Mi', max: '2/1Gi' })], pod([bare]), [2000, 1024]],
  ["a container's own limit beats defaultRequest", [usual], pod([limited('1/1Gi')]), [1000, 1024]],
  ['a request above the default limit', [usual], pod([container('501m')]), 'limit-range'],
  ['an init container gets defaults', [usual], pod([container('50m/64Mi')], { initContainers: [bare] }), [100, 128]],
  ['an init limit above max', [limitRange({ max: '/1Gi' })], pod([half], { initContainers: [container('/64Mi', '/1025Mi')] }), 'limit-range'],
  ['a default limit that breaks the ratio', [limitRange({ default: '1', maxLimitRequestRatio: '4' })], pod([container('100m')]), 'limit-range'],
  ['two LimitRanges fill different keys', [limitRange({ defaultRequest: '100m' }, { name: 'cpu' }), limitRange({ defaultRequest: '/128Mi' })], pod([bare]), [100, 128]],
  ['a pod max sums default limits', [limitRange([{ default: '600m', defaultRequest: '100m' }, { type: 'Pod', max: '1' }])], pod([bare, bare]), 'limit-range'],
  ['one limit is enough for a pod max', [podMax], pod([limited('500m'), container('200m')]), [700, 0]],
  ['a pod max takes the init peak', [podMax], pod([limited('800m')], { initContainers: [limited('1')] }), [1000, 0]],
  ['a pod max reads the pod level', [podMax], pod([container('100m', '800m'), container('100m', '800m')], { resources: resources('500m', '1') }), [500, 0]],
  ['a pod-level request below the defaults', [usual], pod([bare, bare], { resources: resources('150m') }), 'limit-range'],
  ['a pod-level limit is requested before defaults come', [usual], pod([bare], { resources: resources(undefined, '2/2Gi') }), [2000, 2048]],
  ['limits alone fill a quota exactly', [requests], pod([limited('1/1Gi')]), [1000, 1024]],
  ['memory is compared in bytes', [quota({ memory: '1G' })], pod([container('100m/1Gi')]), 'resource-quota'],
  ['an init container must state what a quota limits', [requests], pod([half], { initContainers: [bare] }), 'resource-quota'],
  ['a LimitRange states it', [usual, quota({ ...requests.spec.hard, 'limits.cpu': '1', 'limits.memory': '1Gi' })], pod([bare]), [100, 128]],
  ['the pod level waives it', [quota({ ...requests.spec.hard, 'limits.cpu': '100m' })], pod([bare], { resources: resources('500m') }), [500, 0]],
  ['a count of pods asks for no figures', [quota({ pods: '1' })], pod([bare]), [0, 0]],
  ['a quota takes the init peak, not the sum', [requests], pod([half], { initContainers: [container('1/1Gi')] }), [1000, 1024]],
  ['every quota must hold', [requests, quota({ 'requests.cpu': '400m' }, { name: 'tight' })], pod([half]), 'resource-quota'],
  ['BestEffort is judged after defaults', [usual, quota({ pods: '0' }, { scopes: ['BestEffort'] })], pod([bare]), [100, 128]],
  ['Terminating matches a deadline', [quota({ 'requests.cpu': '100m' }, { scopes: ['Terminating'] })], pod([half], { activeDeadlineSeconds: 600 }), 'resource-quota'],
  ['NotIn matches a pod with no class', [quota({ pods: '0' }, { scopeSelector: byClass('NotIn', ['high']) })], pod([half]), 'resource-quota'],
  ['scopes and selector must all match', [quota({ pods: '0' }, { scopes: ['NotTerminating'], scopeSelector: byClass('In', ['high']) })], pod([half], { priorityClassName: 'low' }), [500, 512]],
  ['overhead is added to the pod level', [kata], pod([half], { runtimeClassName: 'kata', resources: resources('1/1Gi') }), [1250, 1144]],
  ['overhead stated in part', [kata], pod([half], { runtimeClassName: 'kata', overhead: { cpu: '250m' } }), 'invalid-resources'],
  ['overhead is charged to a quota', [kata, quota({ 'requests.cpu': '749m' })], pod([half], { runtimeClassName: 'kata' }), 'resource-quota'],
  ['a LimitRange ignores overhead', [kata, podMax], pod([limited('1')], { runtimeClassName: 'kata' }), [1250, 120]],
])('%s', (_, around, object, expected) => {
  expect(resultOf([...around, object])).toEqual(expected);
  expect(resultOf([object, ...around.toReversed()])).toEqual(expected);
  expect(resultOf([object], { clusterObjects: around })).toEqual(expected);
});

test('from 1.37 the pod level is defaulted after the LimitRanges', () => {
  const object = pod([bare], { resources: resources(undefined, '2/2Gi') });
  expect(resultOf([usual, object], { kubernetesVersion: '1.37' })).toEqual([100, 128]);
});

test('a ratio is compared in doubles', () => {
  const ratio = (most) => limitRange({ maxLimitRequestRatio: most });
  expect(resultOf([ratio('4'), pod([container('100m', '400m')])])).toEqual([100, 0]);
  expect(resultOf([ratio('4.03'), pod([container('100m', '403m')])])).toBe('limit-range');
});

test('overhead needs a class, but a class that was not given refuses nothing', () => {
  const overhead = { cpu: '100m' };
  expect(resultOf([pod([half], { overhead })])).toBe('invalid-resources');
  expect(resultOf([pod([half], { overhead, runtimeClassName: 'unseen' })])).toEqual([600, 512]);
  expect(resultOf([runtimeClass('plain'), pod([half], { overhead, runtimeClassName: 'plain' })])).toBe(
    'invalid-resources',
  );
});

test("a default PriorityClass puts a pod in its scope, and a Job's own deadline does not", () => {
  const scoped = quota({ pods: '0' }, { scopeSelector: byClass('In', ['usual']) });
  expect(resultOf([scoped, pod([half])])).toEqual([500, 512]);
  expect(resultOf([scoped, priorityClass('usual', true), pod([half])])).toBe('resource-quota');
  const timed = job([half]);
  timed.spec.activeDeadlineSeconds = 60;
  expect(resultOf([quota({ pods: '0' }, { scopes: ['Terminating'] }), timed])).toEqual([500, 512]);
});

test('the direct route, another namespace and a pod that already runs meet no LimitRange or quota', () => {
  const strict = [limitRange({ max: '100m/64Mi' }), quota({ 'limits.cpu': '100m' })];
  expect(resultOf([...strict, deployment([half], { replicas: 3 })], { route: 'direct' })).toEqual([500, 512]);
  expect(resultOf([...strict, pod([half], { apiVersion: 'cci/v2' })])).toEqual([500, 512]);
  expect(resultOf([...strict, pod([half], { namespace: 'other' })])).toEqual([500, 512]);
  expect(resultOf([...strict, running(pod([half]), ['500m/512Mi'])])).toEqual([500, 512]);
});

test('each quantity knows its origin', () => {
  const [app] = admittedOf(pod([container('/64Mi', '1')]), [usual]).pod.containers;
  expect(findQuantityOrigin(app, 'requests', 'memory')).toEqual({ from: 'manifest' });
  expect(findQuantityOrigin(app, 'requests', 'cpu')).toEqual({ from: 'limit' });
  expect(findQuantityOrigin(app, 'limits', 'memory')).toEqual({ from: 'limit-range', by: 'LimitRange shop/limits' });
});

describe('the order of the steps', () => {
  const { options, workload } = admittedOf(pod([container('100m/64Mi')]), [usual, quota({ 'limits.cpu': '2' })]).sizing;
  const [app] = workload.pod.containers;
  const added = {
    ...app,
    name: 'proxy',
    path: ['proxy'],
    requests: new Map(),
    limits: new Map([['cpu', 300n]]),
    isInjected: true,
  };

  test("a webhook's container gets its limit as its request, and then the LimitRange's defaults", () => {
    const injectors = [(containers) => [...containers, added], () => undefined].map((inject) => ({
      injector: { inject },
    }));
    const inject = (given) => callInjectors(given, injectors, new InjectionReview(workload, options));
    const { pod: admitted, charges } = createPod(workload.pod, false, options, { inject });
    const proxy = admitted.containers[1];
    expect([proxy.requests.get('cpu'), proxy.requests.get('memory')]).toEqual([300n, 128n * BigInt(MI) * 1000n]);
    expect(findQuantityOrigin(proxy, 'limits', 'memory').from).toBe('limit-range');
    expect(charges[0].usage).toEqual(new Map([['limits.cpu', 800n]]));
  });

  test("validation and quotas see a platform's adjustment", () => {
    const adjustTo = (limit) => (given) => ({
      ...given,
      containers: given.containers.map((each) => ({ ...each, limits: new Map([['cpu', limit]]) })),
    });
    expect(createPod(workload.pod, false, options, { adjust: adjustTo(3000n) }).refusals).toHaveLength(1);
    const alone = { ...options, admissionContext: EMPTY_ADMISSION_CONTEXT };
    expect(createPod(workload.pod, false, alone, { adjust: adjustTo(50n) }).problems).toHaveLength(1);
  });
});
