import { evaluate } from '../../../policies';
import { withEdits } from '../../../policies/util/edit';
import { PIN } from '../../../policies/platforms/cci/keys';
import { podfit, yaml } from '../../support/cli';
import { admittedOf, limitRange, verticalAutoscaler } from '../../support/cluster-objects';
import { object } from '../../support/kinds';
import { container, deployment, figures, podAnnotations, shortFlavor, sidecar } from '../../support/pods';
import { scratch } from '../../support/tools';

const RULE = 'vertical-autoscaler';
const web = (requests = '250m/256Mi', limits?, options?) => deployment([container(requests, limits)], options);
const rowOf = (objects, settings?) => evaluate(objects, settings).workloads[0];
const rulesOf = ({ findings }) => findings.flatMap(({ rule, level }) => (level === 'info' ? [] : rule));
const editsOf = ({ findings }) => findings.flatMap(({ waysOut = [] }) => waysOut.flatMap(({ edits }) => edits));

test.each([
  [undefined, '2/4', [RULE]],
  ['Recreate', '2/4', [RULE]],
  ['Initial', '2/4', [RULE]],
  ['InPlaceOrRecreate', '2/4', [RULE]],
  ['Off', '0.25/0.5', []],
  [false, '0.25/0.5', []],
])('mode %s gives %s, in any order and from clusterObjects', (mode, flavor, rules) => {
  const autoscaler = verticalAutoscaler(mode, ['1500m/3221225472']);
  const rows = [rowOf([web(), autoscaler]), rowOf([autoscaler, web()]), rowOf(web(), { clusterObjects: [autoscaler] })];
  expect(rows.map((row) => [shortFlavor(row), rulesOf(row)])).toEqual(Array(3).fill([flavor, rules]));
});

describe('the admitted container', () => {
  const any = (policy) => [{ containerName: '*', ...policy }];
  test.each([
    ['keeps the ratio of its limits', ['1/1Gi', '2/1Gi'], '500m/2Gi', undefined, [], '500/2048 1000/2048'],
    ['gets no limit where it has none', ['1/1Gi'], '500m/2Gi', undefined, [], '500/2048 /'],
    ['keeps a resource without a target', ['1/1Gi'], '/262144k', undefined, [], '1000/250 /'],
    [
      'stays below a fixed limit',
      ['1/1Gi', '2/1Gi'],
      '3/512Mi',
      any({ controlledValues: 'RequestsOnly' }),
      [],
      '2000/512 2000/1024',
    ],
    ['keeps what is not controlled', ['1/1Gi'], '3/2Gi', any({ controlledResources: ['memory'] }), [], '1000/2048 /'],
    [
      'stays within the policy',
      ['1/1Gi'],
      '3/2Gi',
      any({ maxAllowed: figures('2'), minAllowed: figures('/3Gi') }),
      [],
      '2000/3072 /',
    ],
    [
      'follows its own policy first',
      ['1/1Gi'],
      '3/2Gi',
      [...any({}), { containerName: 'app-0', mode: 'Off' }],
      [],
      '1000/1024 /',
    ],
    [
      "stays within a LimitRange's max",
      ['1/1Gi', '2/1Gi'],
      '3/2Gi',
      undefined,
      [limitRange({ max: '4/8Gi' })],
      '2000/2048 4000/2048',
    ],
  ])('%s', (_, written, target, policies, others, expected) => {
    const { pod } = admittedOf(web(...written), [verticalAutoscaler('Recreate', [target], { policies }), ...others]);
    const show = (list) =>
      `${list.get('cpu') ?? ''}/${list.has('memory') ? list.get('memory') / 1000n / 2n ** 20n : ''}`;
    expect([pod.containers[0].requests, pod.containers[0].limits].map(show).join(' ')).toBe(expected);
  });
});

test('containers without a recommendation, sidecars and init containers keep what is written', () => {
  const object = deployment([container('4/8Gi'), container('1/1Gi')], { initContainers: [sidecar('500m/1Gi')] });
  expect(rowOf([object, verticalAutoscaler('Recreate', ['500m/1Gi'])]).need).toEqual({
    cpuMillis: 2000,
    memoryBytes: 3 * 2 ** 30,
  });
});

test("the repository's autoscaler takes the recommendation of the cluster's copy", () => {
  const live = verticalAutoscaler('Off', ['2/4Gi']);
  expect(shortFlavor(rowOf([web(), verticalAutoscaler('Recreate')], { clusterObjects: [live] }))).toBe('2/4');
});

test.each([
  ['another namespace', web(), { namespace: 'other' }, false],
  ['another kind', web(), { kind: 'StatefulSet' }, false],
  ['no namespace', web(), { namespace: null }, true],
  ['a namespace that the workload leaves out', web(undefined, undefined, { namespace: null }), {}, true],
])('an autoscaler with %s', (_, workload, options, applies) => {
  expect(rulesOf(rowOf([workload, verticalAutoscaler('Recreate', [], options)])).includes(RULE)).toBe(applies);
});

test('an active one wins over one that only recommends, and one for a Rollout reaches its template', () => {
  const rollout = object('argoproj.io/v1alpha1', 'Rollout', { workloadRef: { kind: 'Deployment', name: 'web' } });
  const autoscalers = [
    verticalAutoscaler('Off', ['1/2Gi'], { name: 'advice' }),
    verticalAutoscaler('Recreate', ['2/4Gi'], { kind: 'Rollout' }),
  ];
  expect(evaluate([web(), rollout, ...autoscalers]).workloads.map(shortFlavor)).toEqual(['2/4', '2/4']);
});

test('without a recommendation, the message gives the flavor that minAllowed leads to', () => {
  const policies = [{ containerName: 'app-0', minAllowed: figures('2/4Gi') }];
  const row = rowOf([web(), verticalAutoscaler('Recreate', [], { policies })]);
  expect([shortFlavor(row), row.findings[0].message]).toEqual([
    '0.25/0.5',
    expect.stringContaining('minAllowed will raise it to at least 2 vCPU / 4 GiB'),
  ]);
});

test.each(['cci', 'acs', 'eci'])("on %s the pod gets no pin, and loses podfit's own", (platform) => {
  const settings = { platform, apply: 'pin' };
  const pinned = withEdits(web('300m/700Mi'), rowOf(web('300m/700Mi'), settings).edits);
  const after = withEdits(pinned, rowOf([pinned, verticalAutoscaler('Recreate')], settings).edits);
  expect([Object.keys(podAnnotations(pinned)), podAnnotations(after)]).toEqual([
    expect.arrayContaining(['podfit/pinned']),
    {},
  ]);
});

test("a pin of the user's that the target outgrows is an error", () => {
  const pinned = web('1/2Gi', '', { annotations: { [PIN]: '1.00_2.0' } });
  expect(rulesOf(rowOf([pinned, verticalAutoscaler('Recreate', ['2/2Gi'])]))).toEqual(['pinned-flavor', RULE]);
});

describe.each(['cci', 'fargate', 'autopilot', 'acs', 'eci'])('suggestions on %s', (platform) => {
  const settings = { platform, maxFlavor: { cpu: 4 } };
  const large = web('4100m/7Gi', '4100m/7Gi');

  test.each([
    ['Recreate', [], false],
    ['Recreate', ['4200m/7Gi'], false],
    ['Off', ['4050m/1Gi'], false],
    ['Off', ['3900m/1Gi'], true],
  ])('in mode %s with the target %j', (mode, recommended, isCut) => {
    const row = rowOf([large, verticalAutoscaler(mode, recommended)], { ...settings, rules: { oversized: 'off' } });
    const cuts = editsOf(row).filter(({ path }) => path.at(-1) === 'cpu');
    expect([rulesOf(row).includes('flavor-cap'), cuts.length > 0]).toEqual([true, isCut]);
  });
});

test('a cut moves to the container that has room above its target', () => {
  const object = deployment([container('3/4Gi'), container('1100m/1Gi')]);
  const row = rowOf([object, verticalAutoscaler('Off', [['3/1Gi', '9/9Gi'], '100m/1Gi'])]);
  expect(editsOf(row).map(({ path, value }) => [path[4], value])).toEqual([[1, '1']]);
});

test('a smaller pin holds the target, and a sample request is the target', () => {
  const pinned = web('1/2Gi', '', { annotations: { [PIN]: '8.00_16.0' } });
  const recommending = verticalAutoscaler('Off', [['3/5Gi', '9/20Gi']]);
  const values = (workload) =>
    editsOf(rowOf([workload, recommending], { rules: { 'reserved-memory': 'off' } })).map(({ value }) => value);
  expect([values(pinned), values(web(''))]).toEqual([['4.00_5.0'], ['3', '5Gi', 'off']]);
});

test('an autoscaler in an overlay applies to the base that it is deployed with', async () => {
  const cwd = scratch({
    'base/kustomization.yaml': { resources: ['web.yaml'] },
    'base/web.yaml': yaml(web('300m/700Mi', '', { namespace: null })),
    'prod/kustomization.yaml': { namespace: 'prod', resources: ['../base', 'autoscaler.yaml'] },
    'prod/autoscaler.yaml': yaml(verticalAutoscaler('Recreate', [], { namespace: null })),
  });
  const [row] = (await podfit('check . --format json', { cwd })).json().workloads;
  expect([rulesOf(row), row.edits]).toEqual([[RULE], []]);
});

test('an active autoscaler whose target is not known yet is reported', () => {
  const rulesFor = (mode) => {
    const autoscaler = verticalAutoscaler(mode);
    autoscaler.spec.targetRef.name = '${APP}';
    return rulesOf(evaluate([web(), autoscaler]));
  };
  expect([rulesFor('Recreate'), rulesFor('Off')]).toEqual([['not-sized'], []]);
});
