import { OPT_IN } from '../../../policies/platforms/cci/keys';
import { complaintsOf, container, deployment, entryFor, job, pod, resources } from '../../support/pods';

test('the message has the quantities, the containers and both suggestions', () => {
  const containers = [container('1/1Gi', '', { name: 'proxy' }), container('32/95Gi', '', { name: 'api' })];
  expect(entryFor(deployment(containers, { name: 'checkout' })).findings).toMatchObject([
    {
      rule: 'large-instance-opt-in',
      level: 'error',
      path: 'spec.template.spec.containers[1].resources.requests.cpu',
      message:
        'Deployment shop/checkout needs 33 vCPU / 96 GiB (requests: api 32, proxy 1). CCI does not upgrade past 32 vCPU on its own. ' +
        `Cut 1 vCPU to get 32 vCPU / 128 GiB (api: requests.cpu 31), or add ${OPT_IN}: "true" to spec.template.metadata.annotations ` +
        'to get 48 vCPU / 96 GiB.',
    },
  ]);
});

test('where memory is the cause, it points at memory', () => {
  const [{ path, message }] = entryFor(pod([container('16', '/300Gi')])).findings;
  expect(path).toBe('spec.containers[0].resources.limits.memory');
  expect(message).toContain('Cut 44 GiB to get 32 vCPU / 256 GiB');
});

test('"false" is no opt-in', () => {
  expect(complaintsOf(pod([container('33/96Gi')], { annotations: { [OPT_IN]: 'false' } }))).toEqual([
    'large-instance-opt-in',
  ]);
});

test('a Job with pod-level resources, which podfit never pins, is told of the pin in both suggestions', () => {
  const [{ message }] = entryFor(job([container()], { resources: resources('', '33/8Gi') })).findings;
  expect(message).toMatch(/Cut 1 vCPU .* and add \S+: "32.00_32.0" .*, or add \S+: "48.00_96.0"/);
});

test('a cap that the opt-in would run into is named', () => {
  const [{ message }] = entryFor(pod([container('33/96Gi')]), { maxFlavor: { cpu: 16 } }).findings;
  expect(message).toContain('maxFlavor caps this pod at 16 vCPU.');
});
