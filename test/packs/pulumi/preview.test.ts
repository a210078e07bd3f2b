import { join } from 'node:path';
import * as k8s from '@pulumi/kubernetes';
import * as pulumi from '@pulumi/pulumi';
import { OPT_IN } from '../../../policies/platforms/cci/keys';
import { container, deployment, pod } from '../../support/pods';
import { newStack, summary } from '../../support/pulumi';
import { CHART, describeWithPulumi, scratch } from '../../support/tools';

const large = [container('33/96Gi')];

describeWithPulumi('the policies, under a real `pulumi preview`', () => {
  test('33 vCPUs fails the preview, and passes with the opt-in', async () => {
    const refused = await newStack().preview([deployment(large)]);
    expect([refused.passed, summary(refused), refused.remediated]).toEqual([
      false,
      ['web large-instance-opt-in mandatory'],
      [],
    ]);
    const optedIn = await newStack().preview([deployment(large, { annotations: { [OPT_IN]: 'true' } })]);
    expect([optedIn.passed, optedIn.remediated]).toEqual([true, ['web']]);
    expect(optedIn.output).toMatch(/Deployment shop\/web +33 vCPU \/ 96 GiB +48 vCPU \/ 96 GiB +1 +upgraded/);
  });

  test('an unknown image is sized, and an unknown CPU is reported', async () => {
    const run = await newStack().preview((options) => {
      const later = options.provider.id;
      return [
        deployment([container('6/14Gi', '', { image: later })], { name: 'image', replicas: later }),
        deployment([container({ cpu: later, memory: '1Gi' })], { name: 'cpu' }),
      ];
    });
    expect([run.passed, summary(run), run.remediated]).toEqual([true, ['cpu not-sized advisory'], ['image']]);
    expect(run.violations[0].message).toContain(
      'spec.template.spec.containers[0].resources.requests.cpu is not known yet',
    );
  });

  test('bad input is a violation with its path, and a secret in it is not shown', async () => {
    const direct = (name, containers) => pod(containers, { name, apiVersion: 'cci/v2' });
    const run = await newStack().preview([
      deployment([container('2/4GB')], { name: 'quantity' }),
      deployment([container({ cpu: pulumi.secret('hunter2') })], { name: 'secret' }),
      direct('type', [{ resources: { requests: ['2'] } }]),
      { ...direct('null', []), spec: { containers: [null] } },
      { ...direct('no-spec', []), spec: 'none' },
    ]);
    expect(summary(run)).toEqual(
      ['no-spec', 'null', 'quantity', 'secret', 'type'].map((name) => `${name} invalid-resources mandatory`),
    );
    expect(run.output).toContain('spec.template.spec.containers[0].resources.requests.memory is "4GB"');
    expect(run.output).toContain('spec.containers[0].resources.requests is a list');
    expect(run.output).not.toContain('hunter2');
  });

  test('the children of ConfigFile, ConfigGroup and Chart are checked and edited', async () => {
    const named = (name) => deployment([container('6/14Gi')], { name });
    const folder = scratch({ 'old.yaml': named('old-file'), 'new.yaml': named('new-file') });
    const run = await newStack().preview((options) => {
      new k8s.yaml.ConfigFile('old', { file: join(folder, 'old.yaml') }, options);
      new k8s.yaml.v2.ConfigFile('new', { file: join(folder, 'new.yaml') }, options);
      new k8s.yaml.v2.ConfigGroup(
        'group',
        { objs: [named('in-group'), deployment(large, { name: 'large' })] },
        options,
      );
      new k8s.helm.v3.Chart('old-chart', { path: CHART }, options);
      new k8s.helm.v4.Chart('new-chart', { chart: CHART }, options);
    });
    expect(summary(run)).toEqual(['group:shop/large large-instance-opt-in mandatory']);
    expect(run.remediated.sort()).toEqual([
      'group:shop/in-group',
      'new-chart:shop/from-chart',
      'new:shop/new-file',
      'shop/from-chart',
      'shop/old-file',
    ]);
  });

  test('a patch, a Helm release and a missing workloadRef are reported as not sized', async () => {
    const rollout = (name) => ({
      apiVersion: 'argoproj.io/v1alpha1',
      kind: 'Rollout',
      metadata: { name: `for-${name}`, namespace: 'shop' },
      spec: { workloadRef: { kind: 'Deployment', name } },
    });
    const run = await newStack().preview((options) => {
      new k8s.apps.v1.DeploymentPatch('patch', deployment([container()], { name: 'patched' }), options);
      new k8s.helm.v3.Release('release', { chart: CHART }, options);
      return [deployment([container('1/1Gi')]), rollout('web'), rollout('elsewhere')];
    });
    expect(
      run.violations.map(({ policy, message }) => [policy, /\n(.*) is not sized/.exec(message)[1]]).sort(),
    ).toEqual([
      ['not-sized', 'Deployment shop/patched'],
      ['not-sized', 'Helm release release'],
      ['not-sized', 'Rollout shop/for-elsewhere'],
    ]);
  });

  test('the table of a large stack is bounded, and its total covers every workload', async () => {
    const run = await newStack().preview(
      Array.from({ length: 25 }, (_, index) => deployment([container('1/1Gi')], { name: `w${index}` })),
    );
    expect(run.output).toContain('… and 5 more workloads');
    expect(run.output).toContain('Total billed: 25 vCPU / 25 GiB in 25 pods');
  });
});
