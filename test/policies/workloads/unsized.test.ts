import { parse } from 'yaml';
import { evaluate } from '../../../policies';
import { object, SMALL } from '../../support/kinds';
import { resources } from '../../support/pods';

const messagesFor = (given, settings?) =>
  evaluate(given, settings).findings.map(({ rule, message }) => `${rule}: ${message}`);

test.each([
  ['monitoring.coreos.com/v1', 'Prometheus', { containers: [{ name: 'prometheus' }] }],
  ['postgresql.cnpg.io/v1', 'Cluster', { instances: 3 }],
  ['elasticsearch.k8s.elastic.co/v1', 'Elasticsearch', { nodeSets: [{ podTemplate: SMALL }] }],
  ['argoproj.io/v1alpha1', 'CronWorkflow', {}],
  ['flink.apache.org/v1beta1', 'FlinkDeployment', { podTemplate: SMALL }],
])('%s %s is not sized, and no setting is offered for its overlay', (apiVersion, kind, spec) => {
  const [message, ...others] = messagesFor(object(apiVersion, kind, spec));
  expect(message).toContain(`not-sized: ${kind} shop/web is not sized: its operator builds the pods`);
  expect(message).not.toContain('customKinds');
  expect(others).toEqual([]);
});

test.each([
  [{ replicas: 2, template: SMALL }, [2]],
  [{ server: { replicas: 3, pod: SMALL }, agent: { pod: SMALL } }, [3, 1]],
])('an unknown kind with a template is offered the setting that sizes it: %#', (spec, replicas) => {
  const given = object('example.com/v1', 'App', spec);
  const [message] = messagesFor(given);
  const report = evaluate(given, parse(message.slice(message.indexOf('customKinds:'))));
  expect(report.findings).toEqual([]);
  expect(report.workloads.map((workload) => workload.replicas)).toEqual(replicas);
});

test('a template that no setting can name is still reported', () => {
  expect(messagesFor(object('example.com/v1', 'App', { roles: [{ template: SMALL }] }))).toEqual([
    'not-sized: App shop/web is not sized: podfit does not know this kind, which holds a pod at spec.roles[0].template.',
  ]);
});

test("so is a pod's spec that stands by itself", () => {
  expect(messagesFor(object('example.com/v1', 'App', { podSpec: SMALL.spec }))).toEqual([
    'not-sized: App shop/web is not sized: podfit does not know this kind, which holds a pod at spec.podSpec.',
  ]);
});

test.each([
  ['example.com/v1', 'Sizer', { containers: [{ name: 'app', headroom: '20%' }] }],
  ['kyverno.io/v1', 'ClusterPolicy', { rules: [{ validate: { pattern: SMALL } }] }],
  ['cluster.x-k8s.io/v1beta1', 'Cluster', {}],
  ['argoproj.io/v1alpha1', 'WorkflowTemplate', { templates: [{ container: {} }] }],
  ['v1', 'Service', { ports: [] }],
])('%s %s runs no pod', (apiVersion, kind, spec) => {
  expect(messagesFor(object(apiVersion, kind, spec))).toEqual([]);
});

test('a subset that patches the size is reported beside the row, which then gets no edit', () => {
  const patch = { spec: { containers: [{ name: 'app-0', resources: resources('4/') }] } };
  const subsets = [
    { name: 'a', patch: { metadata: { labels: { zone: 'a' } } } },
    { name: 'b', patch },
  ];
  const spec = { template: { deploymentTemplate: { spec: { template: SMALL } } }, topology: { subsets } };
  const report = evaluate(object('apps.kruise.io/v1alpha1', 'UnitedDeployment', spec));
  expect(report.workloads).toMatchObject([{ outcome: 'upgraded', edits: [] }]);
  expect(report.findings).toMatchObject([{ rule: 'not-sized', message: expect.stringContaining('the subset b can') }]);
});

test('a pod outside of spec is found too, but not one in the status', () => {
  const given = object('template.openshift.io/v1', 'Template', undefined);
  expect(messagesFor({ ...given, objects: [{ spec: { template: SMALL } }] })).toEqual([
    expect.stringContaining('holds a pod at objects[0].spec.template.'),
  ]);
  expect(messagesFor({ ...given, status: { template: SMALL } })).toEqual([]);
});
