import { planResize } from '../../../policies/resize/plan-resize';
import { podfit, yaml } from '../../support/cli';
import { limitRange, quota, runtimeClass } from '../../support/cluster-objects';
import { MESHED } from '../../support/injection';
import { container, pod, running } from '../../support/pods';
import { scratch } from '../../support/tools';

const one = (requests, limits?, options?) => pod([container(requests, limits)], options);
const plan = (before, after, ...clusterObjects) => planResize(before, after, { clusterObjects });
const cpuQuota = (hard, used) => quota({ 'requests.cpu': hard }, { used: { 'requests.cpu': used } });

describe('a LimitRange', () => {
  test('bounds a resize as it does a new pod', () => {
    const range = limitRange({ max: '2/4Gi' });
    expect(plan(one('1/1Gi', '1/2Gi'), one('1/1Gi', '2/2Gi'), range).allowed).toBe(true);
    expect(plan(one('1/1Gi', '1/2Gi'), one('1/1Gi', '3/2Gi'), range)).toMatchObject({
      reasons: [
        'LimitRange shop/limits refuses it: container app-0 has limits.cpu 3, above the max of 2 for a container.',
      ],
      remedies: [{ text: 'Fix the requests and limits: a new pod with them would be refused too.' }],
    });
  });

  test('gave the running pod a limit that a larger request must move', () => {
    const { allowed, remedies } = plan(one('250m/256Mi'), one('1/256Mi'), limitRange({ default: '500m/512Mi' }));
    expect(allowed).toBe(false);
    expect(remedies[0].text).toContain('Set limits.cpu of app-0 to 1');
  });

  test('that is newer than the pod gives it limits, which can change its class', () => {
    const [before, after] = [one('100m/128Mi'), one('500m/512Mi')];
    expect(plan(running(before, ['100m/128Mi']), after, limitRange({ default: '500m/512Mi' })).reasons).toEqual([
      'The QoS class would change from Burstable to Guaranteed.',
    ]);
  });

  test('does not check a resize by an ordinary update', () => {
    const featureGates = { InPlacePodVerticalScaling: true };
    const options = { kubernetesVersion: '1.31', featureGates, clusterObjects: [limitRange({ max: '2/4Gi' })] };
    expect(planResize(one('1/1Gi', '2/2Gi'), one('1/1Gi', '3/2Gi'), options).allowed).toBe(true);
  });

  test('also applies when it is given with the pod', () => {
    expect(planResize([limitRange({ max: '2/4Gi' }), one('1/1Gi', '2/2Gi')], one('1/1Gi', '3/2Gi')).allowed).toBe(
      false,
    );
  });
});

describe('a quota', () => {
  test.each([
    ['1500m', cpuQuota('4', '3500m'), true],
    ['1501m', cpuQuota('4', '3500m'), false],
    ['500m', cpuQuota('4', '9'), true],
  ])('is charged only the increase to %s', (cpu, around, allowed) => {
    expect(plan(one('1/1Gi'), one(`${cpu}/1Gi`), around).allowed).toBe(allowed);
  });

  test('says by how much, and what would help', () => {
    expect(plan(one('1/1Gi'), one('2/1Gi'), cpuQuota('4', '3500m'))).toMatchObject({
      reasons: ['ResourceQuota shop/quota refuses it: it adds 1 to requests.cpu, and 3500m of 4 is in use.'],
      remedies: [{ text: 'Ask for less, raise the quota, or free some of it first.' }],
    });
  });

  test('still counts what the node has not yet released', () => {
    const shrinking = running(one('1/1Gi'), ['2/1Gi']);
    expect(plan(shrinking, one('2/1Gi'), cpuQuota('2', '2')).allowed).toBe(true);
    expect(plan(shrinking, one('2001m/1Gi'), cpuQuota('2', '2')).allowed).toBe(false);
  });

  test('requires the resources that it limits to be set, even for a decrease', () => {
    expect(plan(one('1/1Gi'), one('500m/1Gi'), quota({ 'limits.cpu': '8' })).reasons).toEqual([
      'ResourceQuota shop/quota refuses it: the pod must state limits.cpu of app-0.',
    ]);
  });

  test('without a status counts this pod alone, with its overhead, and says so', () => {
    const sandboxed = (cpu) => one(`${cpu}/1Gi`, '', { runtimeClassName: 'sandbox' });
    const around = [quota({ 'requests.cpu': '2' }), runtimeClass('sandbox', '250m/')];
    expect(plan(sandboxed('1'), sandboxed('1751m'), ...around).allowed).toBe(false);
    expect(plan(sandboxed('1'), sandboxed('1750m'), ...around)).toMatchObject({
      allowed: true,
      notes: expect.arrayContaining([expect.stringContaining('has no status.used')]),
    });
  });
});

describe('an injected proxy', () => {
  test('makes the pod Burstable, and is no part of the patch', () => {
    const { allowed, qos, patch } = plan(one('1/1Gi', '1/1Gi'), one('1/1Gi', '2/1Gi'), MESHED);
    expect([allowed, qos.before]).toEqual([true, 'Burstable']);
    expect(patch).toEqual({ spec: { containers: [{ name: 'app-0', resources: { limits: { cpu: '2' } } }] } });
  });

  test('of a Pod from the cluster stays, although the new manifest does not list it', () => {
    const proxy = container('30m/32Mi', '', { name: 'istio-proxy' });
    const before = running(pod([container('1/1Gi'), proxy]), ['1/1Gi', '30m/32Mi']);
    expect(plan(before, one('2/1Gi'), MESHED)).toMatchObject({ allowed: true, reasons: [] });
  });
});

test('a patch meets the defaults that --cluster-objects gave the pod', async () => {
  const range = limitRange({ default: '1/1Gi', defaultRequest: '100m/128Mi', max: '2/2Gi' });
  const cwd = scratch({ 'pod.yaml': yaml(pod([container()])), 'cluster.yaml': yaml(range) });
  const resize = (cpu) => {
    const patch = JSON.stringify({ spec: { containers: [{ name: 'app-0', resources: { limits: { cpu } } }] } });
    return podfit(`resize pod.yaml --cluster-objects cluster.yaml --format json -p ${patch}`, { cwd });
  };
  expect((await resize('2')).json().patch.spec.containers).toEqual([
    { name: 'app-0', resources: { limits: { cpu: '2' } } },
  ]);
  expect((await resize('3')).status).toBe(1);
});
