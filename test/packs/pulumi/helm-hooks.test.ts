import { container, pod } from '../../support/pods';
import { newStack, summary } from '../../support/pulumi';
import { describeWithPulumi } from '../../support/tools';

const hook = (name, requests) => pod([container(requests)], { name, annotations: { 'helm.sh/hook': 'test' } });

describeWithPulumi("Helm's test hooks, which Pulumi creates like any resource", () => {
  test('are checked, and get their flavor', async () => {
    const run = await newStack().preview([hook('huge', '40/96Gi'), hook('fine', '6/14Gi')]);
    expect([run.passed, summary(run), run.remediated]).toEqual([
      false,
      ['huge large-instance-opt-in mandatory'],
      ['fine'],
    ]);
  });
});
