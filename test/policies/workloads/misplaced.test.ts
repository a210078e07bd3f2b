import { container, cronJob, deployment, findingsFor, pod } from '../../support/pods';

const figures = { cpu: '6', memory: '12Gi' };
const pathsIn = (object, settings?) => findingsFor('ignored-resources', object, settings).map(({ path }) => path);
const app = (rest?) => container('1/1Gi', '', rest);

/** Sets a field, given as a dotted path. */
function withField(object, path, value) {
  const keys = path.split(/[.[\]]+/);
  keys.slice(0, -1).reduce((node, key) => (node[key] ??= {}), object)[keys.at(-1)] = value;
  return object;
}

test.each([
  ['spec.template.spec.containers[0].requests', figures],
  ['spec.template.spec.containers[0].memory', '4Gi'],
  ['spec.template.spec.containers[0].Resources', { limits: figures }],
  ['spec.template.spec.containers[0].resoucres', { limits: figures }],
  ['spec.template.spec.containers[0].securityContext.resources', { limits: figures }],
  ['spec.template.spec.containers[0].ports[0].resources', { limits: figures }],
  ['spec.template.spec.containers[0].restartpolicy', 'Always'],
  ['spec.template.spec.limits', figures],
  ['spec.template.spec.initcontainers', [app()]],
  ['spec.template.spec.replicas', 4],
  ['spec.template.resources', { limits: figures }],
  ['spec.template.annotations', { 'resource.cci.io/pod-size-specs': '8.00_16.0' }],
  ['spec.template.metadata.annotation', { 'resource.cci.io/pod-size-specs': '8.00_16.0' }],
  ['spec.resources', { limits: figures }],
  ['spec.initContainers', [app()]],
  ['spec.replica', 4],
  ['spec.selector.replicas', 4],
  ['metadata.replicas', 4],
  ['replicas', 4],
])('%s sets nothing', (path, value) => {
  expect(pathsIn(withField(deployment([app({ ports: [{ containerPort: 80 }] })]), path, value))).toEqual([path]);
});

test("a CronJob's parallelism is sent to its place", () => {
  const [{ message }] = findingsFor('ignored-resources', withField(cronJob([app()]), 'spec.parallelism', 3));
  expect(message).toContain('It goes under spec.jobTemplate.spec.');
});

test('lists beside an empty resources are one cause', () => {
  expect(pathsIn(pod([app(), { resources: null, limits: figures }]))).toEqual(['spec.containers[1].limits']);
});

test('real fields, free keys and holders of anchors raise no alarm', () => {
  const resizePolicy = [{ resourceName: 'cpu', restartPolicy: 'NotRequired' }];
  const env = [{ name: 'A', valueFrom: { resourceFieldRef: { resource: 'limits.cpu' } } }];
  const object = deployment([app({ resizePolicy, env, restartPolicyRules: [{ action: 'Restart' }] })], {
    resourceClaims: [{ name: 'gpu' }],
    overhead: { cpu: '100m' },
    restartPolicy: 'Always',
    nodeSelector: { cpu: 'fast', resources: 'many', replicas: '3' },
    labels: { replicas: 'few', memory: 'high' },
  });
  withField(object, 'spec.volumeClaimTemplates', [{ spec: { resources: { requests: { storage: '1Gi' } } } }]);
  expect(pathsIn({ ...object, 'x-resources': { limits: figures }, status: { replicas: 2 } })).toEqual([]);
});

test("a kind of the user's may have any field above its pod", () => {
  const object = { ...deployment([app({ limit: figures })]), apiVersion: 'example.com/v1', kind: 'Fleet' };
  const customKinds = [{ group: 'example.com', kind: 'Fleet', template: 'spec.template' }];
  expect(pathsIn(withField(object, 'spec.resources', figures), { customKinds })).toEqual([
    'spec.template.spec.containers[0].limit',
  ]);
});
