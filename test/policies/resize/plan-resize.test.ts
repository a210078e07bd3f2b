import { VERSIONS } from '../../../policies/kubernetes/versions';
import { applyMergePatch } from '../../../policies/resize/merge-patch';
import { planResize } from '../../../policies/resize/plan-resize';
import { container, deployment, pod, resources, running, sidecar } from '../../support/pods';

const one = (requests, limits?, rest?) => pod([container(requests, limits, rest)]);
const withInit = (init) => pod([container()], { initContainers: [init] });
const restartOn = (resourceName) => ({ resizePolicy: [{ resourceName, restartPolicy: 'RestartContainer' }] });
const stored = (cpu, memory, storage) => ({ cpu, memory, 'ephemeral-storage': storage });
const windows = (limits) => pod([container('', limits)], { os: { name: 'windows' } });
const podLevel = (block, containers = [container()]) => pod(containers, { resources: block });

// The cases use the quantities of TestValidatePodResize in kubernetes/kubernetes, for 1.37.
test.each([
  ['a pod level added', one('', '200m'), podLevel(resources('', '100m/200Mi'), [container('', '100m/100Mi')]), true],
  [
    'a pod-level request',
    ...['200m/200Mi', '100m/200Mi'].map((each) => podLevel(resources(each), [container('100m/100Mi')])),
    true,
  ],
  ['a lower memory limit', one('', '100m/200Mi'), one('', '100m/100Mi'), true],
  ['a storage limit', one('', stored('100m', '100Mi', '2Gi')), one('', stored('100m', '100Mi', '1Gi')), false],
  ['a limit added', one('100m/100Mi'), one('100m/100Mi', '200m'), true],
  ['Burstable to Guaranteed', one('100m/100Mi'), one('100m/100Mi', '100m/100Mi'), false],
  ['a Windows pod', windows(stored('100m', '0', '1Gi')), windows(stored('200m', '0', '1Gi')), false],
  ['a request removed', one('100m/100Mi'), one('100m'), false],
  ["a sidecar's limit removed", withInit(sidecar('', '100m/100Mi')), withInit(sidecar('', '100m')), false],
  ['an init container', withInit(container('100m/100Mi', '100m')), withInit(container('200m/200Mi', '200m')), true],
  [
    'an init container that would restart',
    withInit(container('100m/100Mi', '100m', restartOn('cpu'))),
    withInit(container('200m/200Mi', '200m', restartOn('cpu'))),
    false,
  ],
  [
    'an empty resources in the status',
    running(one('', stored('100m', '0', '1Gi')), [{ resources: {} }]),
    one('', stored('200m', '0', '1Gi')),
    true,
  ],
  [
    "a sidecar's storage request",
    withInit(sidecar(stored('100m', '0', '1Gi'))),
    withInit(sidecar(stored('100m', '0', '2Gi'))),
    false,
  ],
  ['storage added to nothing', one(''), one({ 'ephemeral-storage': '10Gi' }), false],
])('%s', (_, before, after, allowed) => {
  const plan = planResize(before, after, { kubernetesVersion: '1.37' });
  expect([plan.allowed, plan.reasons.length > 0]).toEqual([allowed, !allowed]);
});

describe('from 1.27 to 1.37, with the resize gate on', () => {
  const mirror = (requests) => pod([container(requests)], { annotations: { 'kubernetes.io/config.mirror': 'x' } });
  const node = { kind: 'Node', metadata: { name: 'n' }, status: { allocatable: { cpu: 4, memory: '8Gi' } } };

  test.each([
    ['change CPU', one('1'), one('2'), 'yyyyyyyyyyy'],
    ['change the QoS class', one('1/1Gi', '1/1Gi'), one('1/1Gi', '2/1Gi'), '-----------'],
    ['remove a limit', one('1', '2'), one('1'), 'yyyyy------'],
    ['delete a request whose limit remains', one('1', '2'), one('', '2'), 'yyyyyyyyyyy'],
    ['add a memory request', one('1'), one('1/1Gi'), 'yyyyyyyyyyy'],
    ['lower a memory limit', one('1/1Gi', '/4Gi'), one('1/1Gi', '/2Gi'), 'yyyyyy-yyyy'],
    ['add a memory limit', one('1/1Gi'), one('1/1Gi', '/2Gi'), 'yyyyyy-yyyy'],
    [
      'lower it with a restart',
      one('1/1Gi', '/4Gi', restartOn('memory')),
      one('1/1Gi', '/2Gi', restartOn('memory')),
      'yyyyyyyyyyy',
    ],
    ['resize a sidecar', withInit(sidecar('1')), withInit(sidecar('2')), '------yyyyy'],
    ['resize an init container', withInit(container('1')), withInit(container('2')), '---------yy'],
    ['change the policy', one('1'), one('1', '', restartOn('cpu')), '-----y-----'],
    ['resize a Windows pod', windows('1'), windows('2'), 'yyyyy------'],
    ['resize a static pod', mirror('1'), mirror('2'), 'yyyyy------'],
    ['resize with no resources in the status', running(one('1'), [{}]), one('2'), 'yyyyy------'],
    [
      'resize under a pod level, which is dropped before 1.34',
      ...['1', '2'].map((cpu) => podLevel(resources('4'), [container(cpu)])),
      'yyyyyyy--yy',
    ],
    ['omit the pod level', podLevel(resources('4'), [container('1')]), one('1'), 'yyyyyyy---y'],
    ['change a command too', one('1'), one('2', '', { command: ['x'] }), '-----yyyyyy'],
    ['rename a container', one('1'), one('1', '', { name: 'other' }), '-----------'],
    ['request more than the node has', one('1'), one('5'), 'yyyyyyyyy--'],
  ])('%s', (_, before, after, expected) => {
    const featureGates = { InPlacePodVerticalScaling: true };
    const verdicts = VERSIONS.map((kubernetesVersion) =>
      planResize(before, after, { kubernetesVersion, featureGates, node }).allowed ? 'y' : '-',
    );
    expect(verdicts.join('')).toBe(expected);
  });

  test('the command uses the subresource from 1.32', () => {
    const command = (kubernetesVersion) =>
      planResize(one('1'), one('2'), { kubernetesVersion, featureGates: { InPlacePodVerticalScaling: true } }).command;
    expect(['1.31', '1.32'].map((version) => command(version).includes('--subresource resize'))).toEqual([false, true]);
  });
});

test('with default gates there is no resize before 1.33, and the refusal says so', () => {
  expect(planResize(one('1'), one('2'), { kubernetesVersion: '1.32' })).toMatchObject({
    allowed: false,
    command: null,
    remedies: [
      { text: expect.stringContaining('Kubernetes 1.33 allows') },
      { text: expect.stringContaining('Replace the pod') },
    ],
  });
});

test('every reason is given', () => {
  expect(planResize(one('1/1Gi', '1/1Gi'), one('2/1Gi', '1', restartOn('cpu'))).reasons).toEqual([
    expect.stringContaining('above the limit'),
    expect.stringContaining('QoS class'),
    expect.stringContaining('resizePolicy cannot be changed'),
    expect.stringContaining('limits.memory cannot be removed'),
  ]);
});

test('on 1.33 a lower memory limit is told of the resizePolicy', () => {
  const { remedies } = planResize(one('1/1Gi', '/4Gi'), one('1/1Gi', '/2Gi'), { kubernetesVersion: '1.33' });
  expect(remedies.map(({ text }) => text).join()).toMatch(/RestartContainer for memory.*Kubernetes 1.34 allows/);
});

test('a pod that never restarts is not told of a resizePolicy that it may not have', () => {
  const [before, after] = ['/4Gi', '/2Gi'].map((limit) => pod([container('1/1Gi', limit)], { restartPolicy: 'Never' }));
  const { remedies } = planResize(before, after, { kubernetesVersion: '1.33' });
  expect(remedies.map(({ text }) => text.slice(0, 15))).toEqual(['Kubernetes 1.34', 'Replace the pod']);
});

test.each([
  ['a Burstable pod made Guaranteed', one('1/1Gi', '2/1Gi'), one('2/1Gi', '2/1Gi'), 'requests.cpu of app-0 to 1999m'],
  ['a limit below its request', one('2/1Gi', '2'), one('2/1Gi', '1'), 'requests.cpu of app-0 to 1'],
  ['a request above its limit', one('1/1Gi', '2'), one('3/1Gi', '2'), 'limits.cpu of app-0 to 3'],
  [
    "a request above the pod's",
    ...['1', '2'].map((cpu) => podLevel(resources('1', '4'), [container(cpu)])),
    'requests.cpu of the pod to 2',
  ],
])('%s is offered a patch that works', (_, before, after, words) => {
  const { remedies } = planResize(before, after);
  expect(remedies[0].text).toContain(`Set ${words} in the same patch`);
  expect(remedies.map(({ text }) => text).join()).not.toContain('refused too');
  expect(planResize(before, applyMergePatch(before, remedies[0].patch, true)).allowed).toBe(true);
});

test('a later version is offered with the patch that it would need', () => {
  const [before, after] = ['2/4Gi', '4/4Gi'].map((limits) => podLevel(resources('2/4Gi', limits)));
  expect(planResize(before, after, { kubernetesVersion: '1.34' }).remedies[0]).toMatchObject({
    text: 'Kubernetes 1.36 allows this change with its default gates, if the patch also sets requests.cpu of the pod to 4.',
    patch: { spec: { resources: { requests: { cpu: '4' }, limits: { cpu: '4' } } } },
  });
});

describe('while an earlier resize is pending', () => {
  const wanting = (memory) => one(`1/${memory}`, `/${memory}`, restartOn('memory'));
  const before = running(wanting('6Gi'), [{ allocated: '1/1Gi', actual: '1/1Gi', limits: '/1Gi' }], {
    conditions: [{ type: 'PodResizePending', status: 'True', reason: 'Deferred' }],
  });

  test('taking it back restarts nothing', () => {
    expect(planResize(before, wanting('1Gi'))).toMatchObject({
      restarts: [],
      order: [],
      patch: { spec: { containers: [{ resources: resources('/1Gi', '/1Gi') }] } },
    });
  });

  test('asking for less is still a rise, which needs room and lowers no limit', () => {
    const node = { kind: 'Node', metadata: { name: 'n' }, status: { allocatable: { cpu: 4, memory: '8Gi' } } };
    const pods = [pod([container('1/6Gi')], { name: 'other' })];
    expect(planResize(before, wanting('3Gi'), { node, pods })).toMatchObject({
      node: { outcome: 'Deferred' },
      restarts: ['app-0'],
      order: [{ from: '1Gi', to: '3Gi' }, expect.anything()],
      risks: [],
    });
  });
});

test("what the cluster added to a live pod's lists is no edit, but another item is", () => {
  const mounting = (cpu, ...names) =>
    pod([container(cpu, '', { volumeMounts: names.map((name) => ({ name })) })], {
      volumes: names.map((name) => ({ name })),
    });
  const live = running(mounting('1', 'data', 'kube-api-access'), ['1']);
  expect(planResize(live, mounting('2', 'data')).dropped).toEqual([]);
  expect(planResize(live, mounting('2', 'logs')).dropped).toEqual(['spec.containers[0].volumeMounts', 'spec.volumes']);
});

test('a misspelt key under resources is listed as dropped', () => {
  const after = pod([{ resources: { ...resources('1'), request: { cpu: '2' } } }]);
  expect(planResize(one('1'), after).dropped).toEqual(['spec.containers[0].resources.request.cpu']);
});

describe('a pod-level CPU limit going from 200m to 300m', () => {
  const containers = [
    container('', '', { name: 'inherits', ...restartOn('cpu') }),
    container('50m', '100m', { name: 'own', ...restartOn('cpu') }),
    container('', '', { name: 'live' }),
  ];
  const [before, after] = ['200m', '300m'].map((limit) => podLevel(resources('100m', limit), containers));

  test('restarts only the container with no limit of its own and RestartContainer', () => {
    const plan = planResize(before, after);
    expect([plan.restarts, plan.containers.map(({ action }) => action)]).toEqual([
      ['inherits'],
      ['restarted', 'unchanged', 'resized'],
    ]);
    expect(plan.containers[0].changes).toEqual([
      { list: 'limits', resource: 'cpu', from: '200m', to: '300m', inherited: true },
    ]);
  });

  test('is refused on 1.34, and on 1.35 unless its gate is on', () => {
    const gate = { InPlacePodLevelResourcesVerticalScaling: true };
    const options = [
      { kubernetesVersion: '1.34' },
      { kubernetesVersion: '1.35' },
      { kubernetesVersion: '1.35', featureGates: gate },
    ];
    expect(options.map((each) => planResize(before, after, each).allowed)).toEqual([false, false, true]);
  });

  test('while a change of the pod-level request restarts nothing', () => {
    expect(planResize(before, podLevel(resources('150m', '200m'), containers))).toMatchObject({
      allowed: true,
      restarts: [],
      order: [],
    });
  });
});

test('restarts are in spec order, and a container that is not running waits for its next start', () => {
  const sized = (cpu) =>
    pod(
      [0, 1].map(() => container(cpu, '', restartOn('cpu'))),
      { initContainers: [container(cpu), sidecar(cpu, '', restartOn('cpu'))] },
    );
  const before = running(sized('1'), [{ state: { terminated: {} } }, '1', '1', { state: { waiting: {} } }]);
  const plan = planResize(before, sized('2'));
  expect([plan.restarts, plan.containers.map(({ action }) => action)]).toEqual([
    ['init-1', 'app-0'],
    ['next-start', 'restarted', 'restarted', 'next-start'],
  ]);
});

test("memory goes before CPU, shrinking before growing, and the pod's limit is raised first or lowered last", () => {
  const plan = planResize(
    pod([container('', '1/1Gi'), container('', '2/4Gi')]),
    pod([container('', '3/2Gi'), container('', '1/2Gi')]),
  );
  expect(plan.order.map(({ resource, container: name, to }) => `${resource} ${name} ${to}`)).toEqual([
    'memory app-1 2Gi',
    'memory app-0 2Gi',
    'memory null 4Gi',
    'cpu null 4',
    'cpu app-1 1',
    'cpu app-0 3',
  ]);
  expect(plan.risks).toEqual([expect.stringMatching(/app-1 is lowered to 2Gi.*OOM kill/)]);
});

test('edits that the subresource would drop are listed by path, never by value', () => {
  const after = pod([container('2', '', { image: 'other', env: [{ name: 'TOKEN', value: 'hunter2' }] })], {
    labels: { a: 'b' },
    resources: resources('4'),
  });
  const plan = planResize(one('1'), after, { kubernetesVersion: '1.35' });
  expect(plan.dropped).toEqual([
    'metadata.labels.a',
    'spec.containers[0].image',
    'spec.containers[0].env',
    'spec.resources',
  ]);
  expect(JSON.stringify(plan)).not.toContain('hunter2');
});

describe('on a node', () => {
  const node = (status = {}, labels = {}) => ({
    kind: 'Node',
    metadata: { name: 'n', labels },
    status: { allocatable: { cpu: 4, memory: '8Gi' }, ...status },
  });
  const other = (name, cpu, options = {}) => pod([container(cpu)], { name, nodeName: 'n', ...options });
  const runtime = (version) => node({ nodeInfo: { containerRuntimeVersion: `containerd://${version}` } });

  test.each([
    ['just enough room', { node: node(), pods: [other('a', '1')] }, 'fits'],
    ['too little', { node: node(), pods: [other('a', '1001m')] }, 'Deferred'],
    [
      'itself, a finished pod and one elsewhere',
      {
        node: node(),
        pods: [
          other('web', '4'),
          running(other('a', '4'), [], { phase: 'Succeeded' }),
          other('b', '4', { nodeName: 'm' }),
        ],
      },
      'fits',
    ],
    ['Windows', { node: node({}, { 'kubernetes.io/os': 'windows' }) }, 'refused'],
    ['Windows on 1.35', { node: node({}, { 'kubernetes.io/os': 'windows' }), kubernetesVersion: '1.35' }, 'Infeasible'],
    ['containerd 1.6.8', { node: runtime('1.6.8') }, 'runtime-too-old'],
    ['containerd 1.6.10', { node: runtime('1.6.10') }, 'fits'],
  ])('%s', (_, options, outcome) => {
    expect(planResize(one('1'), one('3'), options).node.outcome).toBe(outcome);
  });

  test('a pod-level resize needs the node to declare it', () => {
    const plan = (status) => planResize(podLevel(resources('1')), podLevel(resources('2')), { node: node(status) });
    expect(plan({ declaredFeatures: ['Other'] }).allowed).toBe(false);
    expect(plan({ declaredFeatures: ['InPlacePodLevelResourcesVerticalScaling'] })).toMatchObject({
      allowed: true,
      risks: [],
    });
    expect(plan({})).toMatchObject({ allowed: true, risks: [expect.stringContaining('lists no declaredFeatures')] });
  });
});

test('pods of different kinds, or bad options, throw, and null is no options', () => {
  expect(() => planResize(one('1'), deployment([container('1')]))).toThrow(
    'Pod shop/web would become Deployment shop/web',
  );
  expect(planResize(one('1'), one('2'), null).allowed).toBe(true);
  expect(() => planResize(one('1'), one('2'), { kubernetesVersion: '2.0' })).toThrow('kubernetesVersion');
});
