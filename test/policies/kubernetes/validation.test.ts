import { container, deployment, findingsFor, pod, resources, sidecar } from '../../support/pods';

const pages = (amount, rest = {}) => ({ ...rest, 'hugepages-2Mi': amount });
const podLevel = (block, containers = [container()], rest = {}) => pod(containers, { resources: block, ...rest });
const policy = (resourceName, restartPolicy) => ({ resizePolicy: [{ resourceName, restartPolicy }] });
const restarts = policy('cpu', 'RestartContainer');
const large = resources('10/10Mi', pages('100Mi', { cpu: '20', memory: '20Mi' }));
const FIRST = 'spec.containers[0]';

// The first seven use the quantities of validation_test.go in kubernetes/kubernetes.
const CASES = [
  ['pod level on Linux', podLevel(large, undefined, { os: { name: 'linux' } }), '1.37'],
  ['pod-level claims', podLevel({ ...large, claims: [{ name: 'gpu' }] }), '1.37', 'spec.resources.claims'],
  [
    'requests that sum to the pod request',
    podLevel(resources('10/10Mi'), [container('5/5Mi'), container('5/5Mi')]),
    '1.37',
  ],
  [
    'limits that sum to less than the pod limit',
    podLevel(resources('', pages('10Mi', { cpu: '10', memory: '10Mi' })), [
      container('', pages('4Mi', { cpu: '5', memory: '5Mi' })),
      container('', pages('4Mi', { cpu: '4', memory: '3Mi' })),
    ]),
    '1.37',
  ],
  [
    'limit-only containers above the pod limit',
    podLevel(resources('', pages('4Mi', { cpu: '10' })), [
      container('', pages('4Mi', { cpu: '6' })),
      container('', pages('4Mi', { cpu: '6' })),
    ]),
    '1.37',
    'spec.resources.limits.cpu',
  ],
  [
    'pod-level storage',
    podLevel(resources({ cpu: '1', storage: '1Gi' }, { cpu: '1', storage: '1Gi' })),
    '1.37',
    'spec.resources.limits.storage',
  ],
  [
    'pod-level hugepages',
    podLevel(resources({ cpu: '1', 'hugepages-1Gi': '1Gi' }, { cpu: '1', 'hugepages-1Gi': '1Gi' })),
    '1.37',
  ],
  [
    'hugepages above the pod limit',
    podLevel(resources('', pages('4Mi', { cpu: '10' })), [container('', pages('6Mi', { cpu: '1' }))]),
    '1.36',
    'spec.resources.limits.hugepages-2Mi',
  ],
  [
    'limits that sum past the pod limit',
    podLevel(resources('', '10'), [container('1', '6'), container('1', '6')]),
    '1.36',
  ],
  [
    'one limit above the pod limit',
    podLevel(resources('', '4'), [container('1', '6')]),
    '1.36',
    `${FIRST}.resources.limits.cpu`,
  ],
  [
    "a sidecar's limit above the pod limit",
    podLevel(resources('', '4'), undefined, { initContainers: [sidecar('1', '6')] }),
    '1.36',
  ],
  [
    'requests above the pod request',
    podLevel(resources('4'), [container('3'), container('2')]),
    '1.36',
    'spec.resources.requests.cpu',
  ],
  ['a dropped pod level', podLevel(resources('4'), [container('5')]), '1.33'],
  ['pod level in a Windows pod', podLevel({}, undefined, { os: { name: 'windows' } }), '1.34', 'spec.resources'],
  ['a request above its limit', pod([container('2', '1')]), '1.27', `${FIRST}.resources.requests.cpu`],
  ['a request above a zero limit', pod([container('/1', '/0')]), '1.36', `${FIRST}.resources.requests.memory`],
  ['equal quantities in other units', pod([container('1000m/1024Mi', '1/1Gi')]), '1.36'],
  ['a negative quantity', pod([container('-1')]), '1.36', `${FIRST}.resources.requests.cpu`],
  ['white space around a quantity', pod([container(' 1 ')]), '1.36'],
  ['a misspelt resource', pod([container({ CPU: '1' })]), '1.36', `${FIRST}.resources.requests.CPU`],
  ['a GPU limit', pod([container('', { 'nvidia.com/gpu': 1 })]), '1.36'],
  [
    'a GPU request alone',
    pod([container({ 'nvidia.com/gpu': 1 })]),
    '1.36',
    `${FIRST}.resources.requests["nvidia.com/gpu"]`,
  ],
  [
    'half a GPU',
    pod([container('', { 'nvidia.com/gpu': 0.5 })]),
    '1.36',
    `${FIRST}.resources.limits["nvidia.com/gpu"]`,
  ],
  ['part of a page', pod([container('1', pages('3Mi'))]), '1.36', `${FIRST}.resources.limits.hugepages-2Mi`],
  ['hugepages alone', pod([container('', pages('2Mi'))]), '1.36', `${FIRST}.resources.limits.hugepages-2Mi`],
  [
    'a resize policy for storage',
    pod([container('1', '', policy('storage', 'NotRequired'))]),
    '1.33',
    `${FIRST}.resizePolicy[0].resourceName`,
  ],
  ['a dropped resize policy', pod([container('1', '', policy('storage', 'NotRequired'))]), '1.32'],
  [
    'an empty resize policy',
    pod([container('1', '', policy('cpu', ''))]),
    '1.36',
    `${FIRST}.resizePolicy[0].restartPolicy`,
  ],
  [
    'a resize policy twice',
    pod([container('1', '', { resizePolicy: [...restarts.resizePolicy, ...restarts.resizePolicy] })]),
    '1.36',
    `${FIRST}.resizePolicy[1].resourceName`,
  ],
  [
    'a restart in a pod that never restarts',
    pod([container('1', '', restarts)], { restartPolicy: 'Never' }),
    '1.36',
    `${FIRST}.resizePolicy[0].restartPolicy`,
  ],
  ['a restart on an init container', pod([container('1')], { initContainers: [container('1', '', restarts)] }), '1.35'],
  [
    'a restart on an init container',
    pod([container('1')], { initContainers: [container('1', '', restarts)] }),
    '1.36',
    'spec.initContainers[0].resizePolicy[0].restartPolicy',
  ],
  ['a restart on a sidecar', pod([container('1')], { initContainers: [sidecar('1', '', restarts)] }), '1.36'],
  [
    'resources on an ephemeral container',
    pod([container('1')], { ephemeralContainers: [container('1')] }),
    '1.36',
    'spec.ephemeralContainers[0].resources',
  ],
  ['a pod that defaulting mends', podLevel(resources('', pages('2Mi')), [container('1')]), '1.36'],
  [
    'a template that defaulting would mend',
    deployment([container('1')], { resources: resources('', pages('2Mi')) }),
    '1.36',
    'spec.template.spec.resources.limits.hugepages-2Mi',
  ],
].map(([name, object, version, path]) => ({ name, object, version, paths: path ? [path] : [] }));

test.each(CASES)('$name on $version', ({ object, version, paths }) => {
  expect(findingsFor('invalid-resources', object, { kubernetesVersion: version }).map(({ path }) => path)).toEqual(
    paths,
  );
});

test('with the gate on, the policy rules start in the versions that brought them', () => {
  const errors = (object, kubernetesVersion) =>
    findingsFor('invalid-resources', object, { kubernetesVersion, featureGates: { InPlacePodVerticalScaling: true } })
      .length;
  const never = pod([container('1', '', restarts)], { restartPolicy: 'Never' });
  const onInit = pod([container('1')], { initContainers: [sidecar('1', '', restarts)] });
  expect([errors(never, '1.27'), errors(never, '1.28'), errors(onInit, '1.32'), errors(onInit, '1.33')]).toEqual([
    0, 1, 1, 0,
  ]);
});
