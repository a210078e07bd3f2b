import * as k8s from '@pulumi/kubernetes';
import { SIZE } from '../../../policies/platforms/cci/keys';
import { container, cronJob, deployment, podAnnotations } from '../../support/pods';
import { newStack, summary } from '../../support/pulumi';
import { CHART, describeWithPulumi } from '../../support/tools';

const huge = [container('40/96Gi')];

/** `web` is deployed. The others are new, and would be refused or reported if they were. */
const program = (containers) => (options) => {
  new k8s.helm.v3.Release('release', { chart: CHART }, options);
  return [deployment(containers), deployment(huge, { name: 'later' }), cronJob(huge, { name: 'nightly' })];
};

describeWithPulumi('a real run that leaves new workloads out', () => {
  describe.each([
    ['--target', { target: ['web'] }],
    ['--exclude', { exclude: ['later', 'nightly', 'release'] }],
  ])('by %s', (_, only) => {
    const options = { ...only, settings: { budget: { cpu: 100 }, rules: { 'not-sized': 'error' } } };

    test.each(['preview', 'up'])('%s passes, and still refuses a target of 40 vCPU', async (command) => {
      const stack = newStack();
      const passing = await stack[command](program([container('6/14Gi')]), options);
      expect([passing.passed, summary(passing), passing.remediated]).toEqual([true, [], ['web']]);
      expect(passing.output).toContain('Total billed: 8 vCPU / 16 GiB in 1 pod');

      const refused = await stack[command](program(huge), options);
      expect(refused.passed).toBe(false);
      expect(summary(refused).at(-1)).toBe('web large-instance-opt-in mandatory');
      // A preview goes on to the stack policies, where the refused target leaves the budget unconfirmed.
      expect(refused.violations.filter(({ resource }) => resource !== 'web').map(({ message }) => message)).toEqual(
        command === 'preview' ? [expect.stringContaining('Not counted: Deployment shop/web (refused).')] : [],
      );
      if (command === 'preview') return;
      const rendered = stack.sandbox.rendered();
      expect(Object.keys(rendered)).toEqual(['Deployment/web']);
      expect(podAnnotations(rendered['Deployment/web'])[SIZE]).toBe('8.00_16.0');
    });
  });
});
