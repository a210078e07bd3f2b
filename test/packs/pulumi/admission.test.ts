import * as k8s from '@pulumi/kubernetes';
import { podfitPolicies } from '../../../packs/pulumi/index';
import { PIN, SIZE } from '../../../policies/platforms/cci/keys';
import { FIRST_RULE_IDS } from '../../../policies/rules';
import { describeWithApiServer, startApiServer } from '../../support/api-server';
import { limitRange, namespace, quota } from '../../support/cluster-objects';
import { container, deployment, pod, podAnnotations } from '../../support/pods';
import { newStack, summary } from '../../support/pulumi';
import { describeWithPulumi } from '../../support/tools';

const range = limitRange({ default: '3/6Gi', defaultRequest: '100m/128Mi' });
const small = deployment([container('100m/128Mi')]);
const bare = deployment([container()], { name: 'bare' });
const rules = { 'admission-inflation': 'off' };

test("only the first release's rules, and custom rules, have a resource policy", () => {
  const customRules = [{ id: 'stack-flavor', level: 'warning', description: 'Ours.', check: () => [] }];
  const policies = podfitPolicies({
    customRules,
    rules: { 'flavor-upgrade': 'warning', 'reserved-memory': 'warning' },
  });
  const names = policies.filter((policy) => 'validateResource' in policy).map(({ name }) => name);
  expect(names.sort()).toEqual([...FIRST_RULE_IDS.filter((id) => id !== 'budget'), 'stack-flavor'].sort());
  expect(policies.filter(({ name }) => name === 'stack-flavor')).toHaveLength(1);
});

describeWithPulumi('what surrounds a pod, under a real preview', () => {
  test("the stack's LimitRange changes a flavor, fills a bare pod and outgrows a user's pin", async () => {
    const pinned = deployment([container('100m/128Mi')], { name: 'pinned', annotations: { [PIN]: '0.25_0.5' } });
    const elsewhere = deployment([container()], { name: 'elsewhere', namespace: 'other' });
    const run = await newStack().preview([small, bare, pinned, elsewhere, range], { settings: { rules } });
    expect([run.passed, summary(run)]).toEqual([
      false,
      [
        'bare stack-flavor advisory',
        'elsewhere missing-resources mandatory',
        'pinned pinned-flavor mandatory',
        'web stack-flavor advisory',
      ],
    ]);
    expect(run.output).toContain(
      "Deployment shop/web takes 4 vCPU / 6 GiB with this stack's LimitRange shop/limits, and 0.25 vCPU / 0.5 GiB without.",
    );
  });

  test("podfit's own pin is an error where the stack outgrows it, and right with clusterObjects", async () => {
    const stack = newStack();
    const blind = await stack.preview([small, range], { settings: { rules, apply: 'pin' } });
    expect([blind.passed, summary(blind)]).toEqual([false, ['web pinned-flavor mandatory']]);
    expect(blind.output).toContain('but podfit pinned it to 0.25 vCPU / 0.5 GiB');

    const told = await stack.up([small, range], { settings: { rules, apply: 'pin', clusterObjects: [range] } });
    expect([told.passed, summary(told)]).toEqual([true, []]);
    expect(podAnnotations(stack.sandbox.rendered()['Deployment/web'])[PIN]).toBe('4.00_6.0');
  });

  test("refusals, sums and caps come from stack policies, at the level of Pulumi's config", async () => {
    const objects = [
      limitRange({ max: '4/8Gi' }),
      quota({ cpu: '6' }),
      deployment([container('', '8/8Gi')], { name: 'large' }),
      deployment([container()], { name: 'bare', replicas: 2 }),
    ];
    const run = await newStack().preview(objects, {
      settings: { rules },
      packConfig: { 'flavor-cap': { enforcementLevel: 'advisory', maxFlavor: { cpu: 2 } }, 'stack-flavor': 'disabled' },
    });
    expect(summary(run)).toEqual([
      'bare flavor-cap advisory',
      'large flavor-cap advisory',
      'large limit-range mandatory',
      expect.stringMatching(/resource-quota mandatory$/),
    ]);
  });

  test('missing-resources does not wait for the stack in a namespace that clusterObjects covers', async () => {
    const run = await newStack().preview([bare, range], { settings: { rules, clusterObjects: [namespace()] } });
    expect(summary(run)).toContain('bare missing-resources mandatory');
  });
});

describeWithPulumi('with a real Pulumi CLI', () => {
  describeWithApiServer('and a real API server', () => {
    let server;
    beforeAll(async () => {
      server = await startApiServer();
      for (const object of [namespace(), range]) await server.create(object);
      await server.settle();
    });
    afterAll(() => server?.stop());

    test('`up` pins the pod that the server admits, and a second `up` changes nothing', async () => {
      const program = () => {
        const provider = new k8s.Provider('cluster', { kubeconfig: server.kubeconfig });
        // No pod ever runs there.
        const unawaited = ({ metadata, spec }) => ({
          metadata: { ...metadata, annotations: { 'pulumi.com/skipAwait': 'true' } },
          spec,
        });
        new k8s.core.v1.Pod('single', unawaited(pod([container()], { name: 'single' })), { provider });
        new k8s.apps.v1.Deployment('web', unawaited(small), { provider });
      };
      const { sandbox } = newStack();
      const options = { settings: { rules, apply: 'pin', clusterObjects: [range] } };
      const first = await sandbox.up(program, options);
      expect({ output: first.output, passed: first.passed }).toMatchObject({ passed: true });
      expect([summary(first), first.remediated.sort()]).toEqual([[], ['single', 'web']]);

      const read = async (path) => (await server.call('GET', path)).body;
      const stored = () =>
        Promise.all(['/api/v1/namespaces/shop/pods/single', '/apis/apps/v1/namespaces/shop/deployments/web'].map(read));
      const [single, web] = await stored();
      expect(single.spec.containers[0].resources.limits).toEqual({ cpu: '3', memory: '6Gi' });
      for (const object of [single, web])
        expect(podAnnotations(object)).toMatchObject({ [SIZE]: '4.00_6.0', [PIN]: '4.00_6.0' });

      const second = await sandbox.up(program, options);
      expect([second.passed, summary(second), Object.keys(second.changes)]).toEqual([true, [], ['same']]);
      expect(await stored()).toEqual([single, web]);
    });
  });
});
