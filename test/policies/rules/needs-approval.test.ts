import { listFeaturesWith } from '../../support/features';
import { tryWaysOut } from '../../support/platforms';
import { container, pod } from '../../support/pods';

const onAcs = (quantities, annotations) =>
  tryWaysOut('needs-approval', pod([container(quantities)], { annotations }), { platform: 'acs' });

test('on ACS, a pod past 16 vCPU or 128 GiB is offered the cut or a smaller pin', () => {
  const pinned = { 'alibabacloud.com/pod-required-spec': '24-48Gi' };
  expect([
    onAcs('16/128Gi'),
    onAcs('17/32Gi').flavors,
    onAcs('8/130Gi').flavors,
    onAcs('2/4Gi', pinned).flavors,
  ]).toEqual([undefined, ['16/32'], ['16/128'], ['2/4']]);
});

test('on Autopilot, a privileged container takes an allowlist', () => {
  const object = pod([container('1/2Gi', '', { securityContext: { privileged: true } })]);
  expect(tryWaysOut('needs-approval', object, { platform: 'autopilot' })).toEqual({
    message: expect.stringContaining('allowlist'),
    flavors: ['1/2'],
  });
});

test('on Autopilot, so do access to the host and the capabilities of a service mesh', () => {
  expect(listFeaturesWith('needs-approval', 'autopilot')).toEqual([
    ...['privileged', 'hostPort', 'hostNetwork', 'hostPID', 'hostIPC', 'writeLogs', 'readOther'],
    ...['netAdmin', 'sysAdmin', 'istio', 'linkerd'],
  ]);
});
