import { tryWaysOut } from '../../support/platforms';
import { container, entryFor, findingsFor, pod } from '../../support/pods';

const USES = {
  privileged: pod([container('1/1536Mi', '', { securityContext: { privileged: true } })]),
  hostPort: pod([container('1/1536Mi', '', { ports: [{ containerPort: 80, hostPort: 80 }] })]),
  gpu: pod([container('1/1536Mi', { 'nvidia.com/gpu': 1 })]),
  hostNetwork: pod([container('1/1536Mi')], { hostNetwork: true }),
  hostPID: pod([container('1/1536Mi')], { hostPID: true }),
  hostIPC: pod([container('1/1536Mi')], { hostIPC: true }),
  hostPath: pod([container('1/1536Mi')], { volumes: [{ name: 'logs', hostPath: { path: '/var/log' } }] }),
  none: pod([container('1/1536Mi', '', { securityContext: { privileged: false }, ports: [{ hostPort: 0 }] })], {
    hostNetwork: false,
  }),
};

test.each([
  ['cci', []],
  ['fargate', ['privileged', 'hostPort', 'gpu', 'hostNetwork']],
  ['autopilot', []],
  ['acs', ['hostNetwork', 'hostPID', 'hostIPC', 'hostPath']],
  ['eci', ['hostNetwork', 'hostPath']],
])('%s refuses %j, and takes the pod without it', (platform, features) => {
  const refused = Object.entries(USES).filter(([, object]) => entryFor(object, { platform }).outcome === 'refused');
  expect(
    refused.map(([name, object]) => [name, tryWaysOut('unsupported-feature', object, { platform }).flavors]),
  ).toEqual(features.map((name) => [name, ['1/2']]));
});

test('several features give one finding, and a pod that goes elsewhere none', () => {
  const object = { ...USES.privileged, spec: { ...USES.privileged.spec, hostNetwork: true } };
  expect(tryWaysOut('unsupported-feature', object, { platform: 'fargate' }).flavors).toEqual(['1/2']);
  expect(findingsFor('unsupported-feature', object, { platform: 'fargate', scope: 'labelled' })).toEqual([]);
});
