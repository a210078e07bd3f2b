import { evaluate } from '../../../policies';
import { UNKNOWN } from '../../../policies/kubernetes/field-reader';
import { complaintsOf, container, deployment, entryFor, flavorOf, pod } from '../../support/pods';

const exact = [container('2/4Gi')];

test.each([
  ['CPU', pod([container({ cpu: UNKNOWN, memory: '1Gi' })]), 'spec.containers[0].resources.requests.cpu'],
  ['containers', { ...pod(exact), spec: { containers: UNKNOWN } }, 'spec.containers'],
  ['annotations', pod(exact, { annotations: UNKNOWN }), 'metadata.annotations'],
  ['spec', { ...deployment(exact), spec: UNKNOWN }, 'spec'],
])('unknown %s is reported with its path', (_, object, path) => {
  expect(entryFor(object)).toMatchObject({
    flavor: null,
    outcome: 'not-sized',
    findings: [{ rule: 'not-sized', path }],
  });
});

test.each([
  ['image and name', pod([container('2/4Gi', '', { image: UNKNOWN, name: UNKNOWN })])],
  ['annotation of another tool', pod(exact, { annotations: { checksum: UNKNOWN } })],
  ['GPU limit', pod([container({ cpu: '2', memory: '4Gi', 'nvidia.com/gpu': 1 }, { 'nvidia.com/gpu': UNKNOWN })])],
  ['number of replicas', deployment(exact, { replicas: UNKNOWN })],
  ['namespace', pod(exact, { namespace: UNKNOWN })],
])('an unknown %s does not stop sizing', (_, object) => {
  expect([flavorOf(object), complaintsOf(object)]).toEqual(['2/4', []]);
});

test('an unknown namespace matters once caps differ by namespace', () => {
  const settings = { maxFlavor: { cpu: 1, namespaces: { batch: { cpu: 32 } } } };
  expect(complaintsOf(pod(exact, { namespace: UNKNOWN }), settings)).toEqual(['not-sized']);
});

test('a Rollout takes its pod from the workload it refers to, if that is in the input', () => {
  const spec = { replicas: 5, workloadRef: { apiVersion: 'apps/v1', kind: 'Deployment', name: 'web' } };
  const rollout = {
    apiVersion: 'argoproj.io/v1alpha1',
    kind: 'Rollout',
    metadata: { name: 'web', namespace: 'shop' },
    spec,
  };
  const together = evaluate([rollout, deployment(exact, { replicas: 0 })]);
  expect(together.workloads[0]).toMatchObject({ flavor: { cpu: 2, memoryGiB: 4 }, findings: [], edits: [] });
  expect(together.totals.cpu).toBe(10);
  expect(entryFor(rollout).findings).toMatchObject([{ rule: 'not-sized', path: 'spec.workloadRef' }]);
});

test.each([
  ['a Flux HelmRelease', { apiVersion: 'helm.toolkit.fluxcd.io/v2', kind: 'HelmRelease', metadata: { name: 'web' } }],
  ['a Deployment in the wrong group', { ...deployment(exact), apiVersion: 'v1' }],
  ['a Deployment with no apiVersion', { ...deployment(exact), apiVersion: undefined }],
  ['a misspelt kind', { ...deployment(exact), kind: 'Deploymnet' }],
  ['a missing kind', { ...deployment(exact), kind: null }],
  ['a kind in lower case', { ...deployment(exact), kind: 'deployment' }],
  ['a List whose items are no list', { apiVersion: 'v1', kind: 'List', items: { web: pod(exact) } }],
])('%s is not passed silently', (_, object) => {
  expect(evaluate(object)).toMatchObject({ workloads: [], findings: [{ rule: 'not-sized', level: 'warning' }] });
});
