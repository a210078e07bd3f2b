import { evaluate } from '../../../../policies';
import { withEdits } from '../../../../policies/util/edit';
import { UNKNOWN } from '../../../../policies/kubernetes/field-reader';
import { CLASS_LABEL, PRIMARY, SAFE_TO_EVICT } from '../../../../policies/platforms/autopilot/profile';
import { configure } from '../../../../policies/settings/config';
import { getSizing } from '../../../support/engine';
import { ANTI_AFFINITY, testCases } from '../../../support/platforms';
import {
  complaintsOf,
  container,
  deployment,
  entryFor,
  GI,
  pod,
  resources,
  shortFlavor,
  sidecar,
} from '../../../support/pods';

const AUTOPILOT = { platform: 'autopilot' };
const NO_BURSTING = { autopilot: { bursting: false } };
const ofClass = (name, more = {}) => ({ nodeSelector: { [CLASS_LABEL]: name, ...more } });
const byAffinity = (...values) => ({
  affinity: {
    nodeAffinity: {
      requiredDuringSchedulingIgnoredDuringExecution: {
        nodeSelectorTerms: [{ matchExpressions: [{ key: CLASS_LABEL, operator: 'In', values }] }],
      },
    },
  },
});
const tolerating = (key, value) => ({ nodeSelector: { [key]: value }, tolerations: [{ key, value }] });

// The three that are `decided` first differ from a published quantity: docs/reference/autopilot.md says why.
testCases('autopilot', [
  ['memory raised to ratio', 'documented', [container('4/1Gi')], '4/4'],
  ['daemonset nothing stated', 'documented', [container()], '0.05/0.09765625', { isDaemon: true }],
  ['below minimum one container', 'decided', [container('30m/0.5Gi')], '0.077/0.5'],
  [
    'below minimum three containers',
    'decided',
    [container('10m/0.5Gi'), container('10m/0.5Gi'), container('10m/0.5Gi')],
    '0.231/1.5',
  ],
  ['ratio then step', 'observed', [container('1/10Gi')], '1.75/10', { settings: NO_BURSTING }],
  ['minimum no bursting', 'observed', [container('200m/10Mi', '200m/10Mi')], '0.25/0.5', { settings: NO_BURSTING }],
  [
    'sum then memory',
    'observed',
    [container('700m/512Mi', '700m/512Mi'), container('20m/32Mi', '20m/32Mi'), container('10m/64Mi', '10m/64Mi')],
    '0.73/0.73046875',
  ],
  ['cpu only', 'observed', [container('5')], '5/5'],
  ['memory only two containers', 'decided', [container('/500Mi', '/500Mi'), container('/12Mi', '/26Mi')], '0.078/0.5'],
  ['below minimum', 'derived', [container('10m/16Mi')], '0.05/0.05078125'],
  ['step just above', 'derived', [container('251m/512Mi')], '0.5/0.5', { settings: NO_BURSTING }],
  ['ratio top just above', 'derived', [container('1/6657Mi')], '1.001/6.5009765625'],
  ['memory only', 'derived', [container('/2Gi')], '0.308/2'],
  [
    'init above sum',
    'derived',
    [container('250m/512Mi'), container('250m/512Mi')],
    '2/4',
    { initContainers: [container('2/4Gi')] },
  ],
  ['sidecar joins sum', 'derived', [container('500m/1Gi')], '0.75/1.5', { initContainers: [sidecar('250m/512Mi')] }],
  ['cpu beyond maximum', 'derived', [container('30001m/64Gi')], null],
  ['init beyond maximum', 'derived', [container('1/2Gi')], null, { initContainers: [container('31/32Gi')] }],
  [
    'balanced large',
    'derived',
    [container('64/256Gi')],
    '64/256',
    { nodeSelector: { 'cloud.google.com/compute-class': 'Balanced' } },
  ],
  [
    'scale out arm beyond maximum',
    'derived',
    [container('44/176Gi')],
    null,
    { nodeSelector: { 'cloud.google.com/compute-class': 'Scale-Out', 'kubernetes.io/arch': 'arm64' } },
  ],
  [
    'preferred anti affinity',
    'derived',
    [container('250m/512Mi')],
    '0.25/0.5',
    {
      affinity: {
        podAntiAffinity: {
          preferredDuringSchedulingIgnoredDuringExecution: [
            {
              weight: 100,
              podAffinityTerm: {
                labelSelector: { matchLabels: { app: 'web' } },
                topologyKey: 'kubernetes.io/hostname',
              },
            },
          ],
        },
      },
    },
  ],
  [
    'balanced separated',
    'derived',
    [container('250m/1Gi')],
    '1/4',
    {
      nodeSelector: { 'cloud.google.com/compute-class': 'Balanced', group: 'batch' },
      tolerations: [{ key: 'group', operator: 'Equal', value: 'batch', effect: 'NoSchedule' }],
    },
  ],
  ['nothing stated', 'documented', [container(), container()], '1/4'],
  ['memory in whole MiB', 'observed', [container('100m/64Mi')], `0.1/${103 / 1024}`],
  ['a request above its limit', 'decided', [container('2/2Gi', '1')], '1/2'],
  [
    'an init container with no request',
    'derived',
    [container('1/2Gi')],
    '1.5/3',
    { initContainers: [sidecar('500m/1Gi'), container()] },
  ],
  ['Scale-Out has one ratio', 'derived', [container('1/8Gi')], '2/8', ofClass('Scale-Out')],
  ['a class by affinity', 'derived', [container('1/1Gi')], '1/4', byAffinity('Scale-Out')],
  ['a built-in class', 'derived', [container('1/1Gi')], '1/1', ofClass('autopilot-spot')],
  [
    'Balanced on Intel',
    'derived',
    [container('127/256Gi')],
    null,
    ofClass('Balanced', { 'supported-cpu-platform.cloud.google.com/Intel_Ice_Lake': 'true' }),
  ],
  ['extended duration', 'derived', [container('100m/128Mi')], '0.5/0.5', { annotations: { [SAFE_TO_EVICT]: 'false' } }],
  [
    "a key of Google's separates nothing",
    'derived',
    [container('250m/256Mi')],
    '0.25/0.25',
    tolerating('cloud.google.com/gke-spot', 'true'),
  ],
  ['anti-affinity below the minimum', 'derived', [container('250m/512Mi')], null, ANTI_AFFINITY],
  ['anti-affinity met by the ratio', 'derived', [container('100m/4Gi')], '0.616/4', ANTI_AFFINITY],
  [
    'Balanced, kept apart, nothing stated',
    'derived',
    [container()],
    '2/8',
    { ...ofClass('Balanced'), ...ANTI_AFFINITY },
  ],
  ['a DaemonSet has no ratio', 'decided', [container('5m/1Gi')], '0.01/1', { isDaemon: true, settings: NO_BURSTING }],
  [
    'a pod level that the defaults would pass',
    'decided',
    [container()],
    '0.5/2',
    { resources: resources('', '250m/1Gi') },
  ],
]);

test.each([
  ['a GPU', { 'nvidia.com/gpu': 1 }, {}],
  ['a machine series', undefined, { nodeSelector: { 'cloud.google.com/machine-family': 'c3' } }],
  ['Performance', undefined, ofClass('Performance')],
  ['a custom class', undefined, ofClass('ours')],
  ['either of two classes', undefined, byAffinity('Balanced', 'Scale-Out')],
  ['a class not known yet', undefined, ofClass(UNKNOWN)],
  ['a selector not known yet', undefined, { nodeSelector: UNKNOWN }],
])('%s is not sized', (_, limits, options) => {
  const object = pod([container('1/2Gi', limits)], options);
  expect([entryFor(object, AUTOPILOT).outcome, complaintsOf(object, AUTOPILOT)]).toEqual(['not-sized', ['not-sized']]);
});

test('a container with no CPU request is warned of', () => {
  const { findings } = entryFor(pod([container('/500Mi'), container('/12Mi')]), AUTOPILOT);
  expect(findings.filter(({ level }) => level === 'warning')).toEqual([
    expect.objectContaining({ rule: 'partial-resources', message: expect.stringContaining('0.5 vCPU') }),
  ]);
});

test('scope: labelled takes only a pod that chooses a class', () => {
  const outcomeOf = (options) =>
    entryFor(pod([container('1/2Gi')], options), { ...AUTOPILOT, scope: 'labelled' }).outcome;
  expect([ofClass('autopilot'), {}].map(outcomeOf)).toEqual(['exact', 'skipped']);
});

describe('at admission', () => {
  const inShop = (kind, spec) => ({ apiVersion: 'v1', kind, metadata: { name: 'limits', namespace: 'shop' }, spec });
  const outcomeOf = (objects, settings) => evaluate(objects, settings).workloads[0].outcome;

  test('the increase goes to the primary container, and its limit follows', () => {
    const containers = [container('1/512Mi'), container('1/512Mi', '/512Mi')];
    const memoryOf = (options) =>
      getSizing(pod(containers, options), configure(AUTOPILOT)).pod.containers.map(
        ({ requests }) => Number(requests.get('memory') / 1000n) / GI,
      );
    expect([{}, { annotations: { [PRIMARY]: 'app-1' } }].map(memoryOf)).toEqual([
      [1.5, 0.5],
      [0.5, 1.5],
    ]);
  });

  test('the report has the need as asked, and the requests and the class as adjusted', () => {
    const { need, requests, qos } = entryFor(pod([container('1/10Gi')]), { ...AUTOPILOT, ...NO_BURSTING });
    expect([need.cpuMillis, requests.cpuMillis, qos]).toEqual([1000, 1750, 'Guaranteed']);
  });

  test('validation sees the lowered request, in a template too', () => {
    const object = deployment([container('2/2Gi', '1')]);
    const defaults = inShop('LimitRange', { limits: [{ type: 'Container', default: { memory: '4Gi' } }] });
    expect([outcomeOf([object], AUTOPILOT), outcomeOf([object, defaults], AUTOPILOT), outcomeOf([object])]).toEqual([
      'exact',
      'exact',
      'refused',
    ]);
  });

  test('a quota counts the raised request', () => {
    const objects = [pod([container('4/1Gi')]), inShop('ResourceQuota', { hard: { 'requests.memory': '2Gi' } })];
    expect([outcomeOf(objects), outcomeOf(objects, AUTOPILOT)]).toEqual(['upgraded', 'refused']);
  });

  test('the suggestion for such a quota cuts the CPU that the memory was raised for', () => {
    const quota = inShop('ResourceQuota', { hard: { 'requests.memory': '2Gi' } });
    const object = pod([container('4/1Gi')]);
    const [{ rule, waysOut }] = evaluate([object, quota], AUTOPILOT).workloads[0].findings;
    const [mended] = evaluate([withEdits(object, waysOut[0].edits), quota], AUTOPILOT).workloads;
    expect([rule, shortFlavor(mended)]).toEqual(['resource-quota', '2/2']);
  });

  test('a quota that asks for requests gets those that Autopilot fills in', () => {
    const objects = [pod([container()]), inShop('ResourceQuota', { hard: { 'requests.cpu': '1' } })];
    expect([outcomeOf(objects, { platform: 'fargate' }), outcomeOf(objects, AUTOPILOT)]).toEqual(['refused', 'exact']);
  });

  test("a LimitRange's bounds see the raised request, and its defaults come before Autopilot's", () => {
    const range = (limit) => inShop('LimitRange', { limits: [{ type: 'Container', ...limit }] });
    const defaulted = evaluate(
      [pod([container()]), range({ defaultRequest: { cpu: '250m', memory: '1Gi' } })],
      AUTOPILOT,
    );
    expect(shortFlavor(defaulted.workloads[0])).toBe('0.25/1');
    const objects = [pod([container('4/1Gi')]), range({ max: { memory: '2Gi' } })];
    expect([outcomeOf(objects), outcomeOf(objects, AUTOPILOT)]).toEqual(['upgraded', 'refused']);
  });

  test('an injected container is adjusted with the rest', () => {
    const injectors = {
      agent: { podLabels: { logs: 'on' }, containers: [{ name: 'agent', resources: resources('1/64Mi') }] },
    };
    expect(
      shortFlavor(entryFor(pod([container('1/1Gi')], { labels: { logs: 'on' } }), { ...AUTOPILOT, injectors })),
    ).toBe('2/2');
  });
});
