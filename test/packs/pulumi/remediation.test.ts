import * as pulumi from '@pulumi/pulumi';
import { PIN, SIZE } from '../../../policies/platforms/cci/keys';
import { PINNED } from '../../../policies/platforms/pin';
import { container, cronJob, deployment, job, pod, podAnnotations, resources } from '../../support/pods';
import { newStack, summary } from '../../support/pulumi';
import { describeWithPulumi } from '../../support/tools';

const upgraded = [container('6/14Gi')];
const limitOnly = [container('', '3/7Gi'), container('', '3/7Gi')];

describeWithPulumi('the remediation, under a real `pulumi up`', () => {
  describe('by default', () => {
    const stack = newStack();
    const program = () => [
      pod(upgraded, { name: 'bare' }),
      deployment(upgraded),
      cronJob(upgraded, { name: 'nightly' }),
      pod(upgraded, { name: 'direct', apiVersion: 'cci/v2' }),
      deployment([container('8/16Gi')], { name: 'exact' }),
      deployment([container()], { name: 'pod-level', resources: resources('3/6Gi') }),
      cronJob([container()], { name: 'nightly-pod-level', resources: resources('2/4Gi') }),
      pod([container()], { name: 'bare-pod-level', resources: resources('2/4Gi') }),
      deployment([container('6/14Gi', '', { env: [{ name: 'TOKEN', value: pulumi.secret('hunter2-env') }] })], {
        name: 'secret-leaves',
        annotations: { 'example.com/token': pulumi.secret('hunter2-leaf') },
      }),
      deployment(upgraded, { name: 'secret-map', annotations: pulumi.secret({ 'example.com/token': 'hunter2-map' }) }),
    ];
    let run;
    const annotationsOf = (name) => podAnnotations(stack.sandbox.rendered()[name]);
    beforeAll(async () => {
      run = await stack.up(program);
    });

    test('passes with no violation', () => {
      expect([run.passed, summary(run)]).toEqual([true, []]);
    });

    test.each(['Pod/bare', 'Deployment/web', 'CronJob/nightly', 'Pod/direct'])(
      'the upgrade reaches the rendered %s',
      (name) => {
        expect(annotationsOf(name)).toEqual({ [SIZE]: '8.00_16.0' });
      },
    );

    test('an exact need is left alone', () => {
      expect(annotationsOf('Deployment/exact')).toEqual({});
    });

    test('pod-level resources alone are pinned', () => {
      expect(annotationsOf('Deployment/pod-level')).toEqual({
        [SIZE]: '4.00_6.0',
        [PIN]: '4.00_6.0',
        [PINNED]: '4.00_6.0',
      });
    });

    test('a workload of any kind that depends on that pin is told to carry its own', () => {
      expect(run.output).toContain(
        `a replaced Deployment without it. Give the pod template its own: ${PIN}: "4.00_6.0"`,
      );
      // `up` prints a pack's lines as they come, and again among the diagnostics.
      expect([...new Set(run.output.match(/(?<=warning: ).*(?= depends on the pin)/g))].sort()).toEqual([
        'CronJob shop/nightly-pod-level',
        'Deployment shop/pod-level',
        'Pod shop/bare-pod-level',
      ]);
    });

    test('secrets beside the edit reach the manifest, and neither the state nor the output', () => {
      expect(annotationsOf('Deployment/secret-leaves')).toEqual({
        'example.com/token': 'hunter2-leaf',
        [SIZE]: '8.00_16.0',
      });
      expect(annotationsOf('Deployment/secret-map')).toEqual({
        'example.com/token': 'hunter2-map',
        [SIZE]: '8.00_16.0',
      });
      expect(stack.sandbox.state()).toContain('8.00_16.0');
      expect(stack.sandbox.state()).not.toContain('hunter2');
      expect(run.output).not.toContain('hunter2');
    });

    test('a second run changes nothing', async () => {
      expect(Object.keys((await stack.up(program)).changes)).toEqual(['same']);
    });
  });

  test('with apply: pin the pin is rendered, and the limit-only warning still shows', async () => {
    const stack = newStack();
    const meshed = deployment(upgraded, { name: 'meshed', annotations: { 'linkerd.io/inject': 'enabled' } });
    const run = await stack.up([deployment(limitOnly), meshed], { settings: { apply: 'pin' } });
    expect([run.passed, summary(run)]).toEqual([true, ['web limit-only-inflation advisory']]);
    expect(podAnnotations(stack.sandbox.rendered()['Deployment/web'])).toMatchObject({ [PIN]: '8.00_16.0' });
    expect(run.output).toContain('Deployment shop/meshed: It is not pinned, because linkerd.io/inject');
  });

  test("after a change to a Job's resources, a repeated up changes nothing", async () => {
    const stack = newStack();
    const changed = [job([container('3/6Gi')])];
    await stack.up([job(upgraded)]);
    expect((await stack.up(changed)).changes).toMatchObject({ replace: 1 });
    const again = await stack.up(changed);
    expect([again.passed, Object.keys(again.changes), again.remediated]).toEqual([true, ['same'], []]);
  });

  test('a replaced Pod gets its edit one run late', async () => {
    const stack = newStack();
    const changed = [pod([container('3/6Gi')])];
    const stored = async (program) => {
      await stack.up(program);
      return stack.sandbox.inputs().find(({ kind }) => kind === 'Pod').metadata.annotations?.[SIZE];
    };
    expect([await stored([pod(upgraded)]), await stored(changed), await stored(changed)]).toEqual([
      '8.00_16.0',
      undefined,
      '4.00_6.0',
    ]);
  });

  test('apply: off edits nothing', async () => {
    const run = await newStack().preview([deployment(upgraded)], { settings: 'apply: off' });
    expect([run.passed, run.remediated]).toEqual([true, []]);
  });
});
