import { container, cronJob, deployment, findingsFor, pod } from '../../support/pods';

const quantities = { cpu: '6', memory: '12Gi' };
const pathsIn = (object, settings?) => findingsFor('ignored-resources', object, settings).map(({ path }) => path);
const app = (rest?) => container('1/1Gi', '', rest);

/** Sets a field, given as a dotted path. */
function withField(object, path, value) {
  const keys = path.split(/[.[\]]+/);
  keys.slice(0, -1).reduce((node, key) => (node[key] ??= {}), object)[keys.at(-1)] = value;
  return object;
}

test.each([
  ['spec.template.spec.containers[0].requests', quantities],
  ['spec.template.spec.containers[0].memory', '4Gi'],
  ['spec.template.spec.containers[0].Resources', { limits: quantities }],
  ['spec.template.spec.containers[0].resoucres', { limits: quantities }],
  ['spec.template.spec.containers[0].securityContext.resources', { limits: quantities }],
  ['spec.template.spec.containers[0].ports[0].resources', { limits: quantities }],
  ['spec.template.spec.containers[0].restartpolicy', 'Always'],
  ['spec.template.spec.limits', quantities],
  ['spec.template.spec.initcontainers', [app()]],
  ['spec.template.spec.replicas', 4],
  ['spec.template.resources', { limits: quantities }],
  ['spec.template.annotations', { 'resource.cci.io/pod-size-specs': '8.00_16.0' }],
  ['spec.template.metadata.annotation', { 'resource.cci.io/pod-size-specs': '8.00_16.0' }],
  ['spec.resources', { limits: quantities }],
  ['spec.initContainers', [app()]],
  ['spec.replica', 4],
  ['spec.selector.replicas', 4],
  ['metadata.replicas', 4],
  ['replicas', 4],
])('%s sets nothing', (path, value) => {
  expect(pathsIn(withField(deployment([app({ ports: [{ containerPort: 80 }] })]), path, value))).toEqual([path]);
});

test("a CronJob's misplaced parallelism is reported with its right location", () => {
  const [{ message }] = findingsFor('ignored-resources', withField(cronJob([app()]), 'spec.parallelism', 3));
  expect(message).toContain('It goes under spec.jobTemplate.spec.');
});

test('lists beside an empty resources are one cause', () => {
  expect(pathsIn(pod([app(), { resources: null, limits: quantities }]))).toEqual(['spec.containers[1].limits']);
});

test('valid fields, free-form keys and keys that hold anchors are not reported', () => {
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
  expect(pathsIn({ ...object, 'x-resources': { limits: quantities }, status: { replicas: 2 } })).toEqual([]);
});

test('a custom kind may have any field outside its pod template', () => {
  const object = { ...deployment([app({ limit: quantities })]), apiVersion: 'example.com/v1', kind: 'Fleet' };
  const customKinds = [{ group: 'example.com', kind: 'Fleet', template: 'spec.template' }];
  expect(pathsIn(withField(object, 'spec.resources', quantities), { customKinds })).toEqual([
    'spec.template.spec.containers[0].limit',
  ]);
});
