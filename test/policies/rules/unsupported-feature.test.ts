import { evaluate } from '../../../policies';
import { isFixable } from '../../../policies/rules/fixable';
import { limitRange } from '../../support/cluster-objects';
import { FEATURES, listFeaturesWith } from '../../support/features';
import { daemonSet, tryWaysOut } from '../../support/platforms';
import { container, deployment, entryFor, findingsFor, pod, sidecar } from '../../support/pods';

const RULE = 'unsupported-feature';
const onFargate = { platform: 'fargate' };
const HOST_PATHS = ['readLogs', 'writeLogs', 'readOther'];

test.each([
  ['cci', []],
  [
    'fargate',
    [
      ...['privileged', 'hostPort', 'gpu', 'inferentia', 'hostNetwork', ...HOST_PATHS, 'netAdmin', 'istio', 'linkerd'],
      ...['arm', 'armByAffinity', 'windows', 'windowsByOs', 'ebs', 'storage200', 'storage600'],
    ],
  ],
  ['autopilot', ['storage175', 'storage200', 'storage600']],
  ['acs', [...HOST_PATHS, 'storage600']],
  ['eci', ['hostNetwork', ...HOST_PATHS]],
])('%s refuses %j', (platform, features) => {
  const refused = Object.keys(FEATURES).filter((name) => entryFor(FEATURES[name], { platform }).outcome === 'refused');
  expect([refused, listFeaturesWith(RULE, platform)]).toEqual([features, features]);
});

test.each(['amd.com/gpu', 'nvidia.com/mig-1g.5gb', 'gpu.intel.com/i915'])('%s is a GPU', (resource) => {
  const [finding] = findingsFor(RULE, pod([container('1/2Gi', { [resource]: 1 })]), onFargate);
  expect(finding.message).toContain('uses a GPU');
});

test('fix removes only what holds no data and grants no capability', () => {
  const fixable = listFeaturesWith(RULE, 'fargate').filter((name) => {
    const [finding] = findingsFor(RULE, FEATURES[name], onFargate);
    return finding.waysOut.some((suggestion) => isFixable(finding, suggestion));
  });
  expect(fixable).toEqual(['privileged', 'hostPort', 'gpu', 'hostNetwork']);
  for (const name of fixable) expect(tryWaysOut(RULE, FEATURES[name], onFargate).flavors).toEqual(['1/2']);
});

test('the message names an injected container, and says how well each refusal is known', () => {
  const object = { ...FEATURES.istio, spec: FEATURES.privileged.spec };
  expect(findingsFor(RULE, object, onFargate).map(({ message }) => message)).toEqual([
    'Pod shop/web uses 2 features, which Fargate does not support. For a privileged container, that is documented by ' +
      "the vendor. For the capability NET_ADMIN in the injected container istio-init, that is observed in users' " +
      "reports. Remove containers[0].securityContext.privileged and turn off istio's injection for this pod, or run " +
      'the pod on a node of your own.',
  ]);
  expect(findingsFor(RULE, object, { ...onFargate, scope: 'labelled' })).toEqual([]);
});

describe("Autopilot's 10 GiB of ephemeral storage", () => {
  const asking = (size) => container({ cpu: '1', memory: '1Gi', 'ephemeral-storage': size });
  const bare = container('1/1Gi');
  test.each([
    ['a container without a request counts as 1 GiB', pod([asking('9500Mi'), bare]), [], true],
    ['in a DaemonSet as 100 MiB', daemonSet([asking('9500Mi'), bare]), [], false],
    ['a sidecar joins the sum', pod([asking('10Gi')], { initContainers: [sidecar('1/1Gi')] }), [], true],
    ['an init container does not', pod([asking('10Gi')], { initContainers: [asking('10Gi'), bare] }), [], false],
    ["a LimitRange's default counts", pod([bare]), [limitRange({ default: { 'ephemeral-storage': '11Gi' } })], true],
    [
      'another class has other limits',
      pod([asking('1Ti')], { nodeSelector: { 'cloud.google.com/compute-class': 'Performance' } }),
      [],
      false,
    ],
  ])('%s', (_, object, clusterObjects, isRefused) => {
    expect(findingsFor(RULE, object, { platform: 'autopilot', clusterObjects })).toHaveLength(Number(isRefused));
  });
});

describe('a claim on Fargate', () => {
  const named = (apiVersion, kind, name, rest, metadata?) => ({
    apiVersion,
    kind,
    metadata: { name, ...metadata },
    ...rest,
  });
  const storageClass = (name, provisioner, isDefault = false) =>
    named(
      'storage.k8s.io/v1',
      'StorageClass',
      name,
      { provisioner },
      {
        annotations: { 'storageclass.kubernetes.io/is-default-class': String(isDefault) },
      },
    );
  const claim = (spec, namespace = 'shop') => named('v1', 'PersistentVolumeClaim', 'data', { spec }, { namespace });
  const volume = (driver) => named('v1', 'PersistentVolume', 'disk', { spec: { csi: { driver } } });
  const using = (source) => deployment([container('1/1536Mi')], { volumes: [{ name: 'data', ...source }] });
  const web = using({ persistentVolumeClaim: { claimName: 'data' } });
  const stateful = (spec) => {
    const base = deployment([container('1/1536Mi')]);
    return { ...base, kind: 'StatefulSet', spec: { ...base.spec, volumeClaimTemplates: [{ spec }] } };
  };
  const [ebs, efs] = [storageClass('fast', 'ebs.csi.aws.com'), storageClass('fast', 'efs.csi.aws.com')];
  const fast = { storageClassName: 'fast' };
  const bound = { ...fast, volumeName: 'disk' };
  const annotations = { 'volume.beta.kubernetes.io/storage-class': 'fast' };
  const annotated = named('v1', 'PersistentVolumeClaim', 'data', { spec: {} }, { namespace: 'shop', annotations });

  test.each([
    ['of an EBS class', [web, claim(fast), ebs], [RULE]],
    ['of an EFS class', [web, claim(fast), efs], []],
    ['of a class that is not in the input', [web, claim(fast)], []],
    ['in another namespace', [web, claim(fast, 'other'), ebs], []],
    ['of the default class', [web, claim({}), storageClass('gp2', 'kubernetes.io/aws-ebs', true)], [RULE]],
    ['on an EBS volume', [web, claim({ storageClassName: '', volumeName: 'disk' }), volume('ebs.csi.aws.com')], [RULE]],
    ['bound to EFS, of an EBS class', [web, claim(bound), volume('efs.csi.aws.com'), ebs], []],
    ['bound to EBS, of a class that is only a name', [web, claim(bound), volume('ebs.csi.aws.com')], [RULE]],
    ['bound to an unseen volume of an EBS class', [web, claim(bound), ebs], [RULE]],
    ['of an EFS class in the old annotation', [web, annotated, efs, storageClass('gp2', 'ebs.csi.aws.com', true)], []],
    ['from a template', [stateful(fast), ebs], [RULE]],
    ['from an ephemeral volume', [using({ ephemeral: { volumeClaimTemplate: { spec: fast } } }), ebs], [RULE]],
    ['of an unseen gp3', [stateful({ storageClassName: 'gp3' })], ['restricted-feature']],
  ])('%s', (_, [workload, ...others], rules) => {
    const runs = [
      evaluate([workload, ...others], onFargate),
      evaluate([...others.toReversed(), workload], onFargate),
      evaluate(workload, { ...onFargate, clusterObjects: others }),
    ];
    const found = runs.map(({ workloads: [row] }) =>
      row.findings.flatMap(({ rule, level }) => (level === 'info' ? [] : rule)),
    );
    expect(found).toEqual([rules, rules, rules]);
  });
});
