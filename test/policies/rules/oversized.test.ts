import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { evaluate } from '../../../policies';
import { withEdits } from '../../../policies/util/edit';
import { PIN } from '../../../policies/platforms/cci/keys';
import { podfit, yaml } from '../../support/cli';
import { verticalAutoscaler } from '../../support/cluster-objects';
import { container, deployment, flavorOf } from '../../support/pods';
import { scratch } from '../../support/tools';

const measured = (upperBound, mode = 'Off') => verticalAutoscaler(mode, [['100m/100Mi', upperBound]]);
const large = deployment([container('4/8Gi', '4/8Gi')], { replicas: 3 });

/** The flavor after the suggestion, which must be the one that the message names. */
function flavorAfter(object, autoscaler, settings?) {
  const finding = evaluate([object, autoscaler], settings).workloads[0].findings.find(
    ({ rule }) => rule === 'oversized',
  );
  if (finding === undefined) return undefined;
  const after = withEdits(object, finding.waysOut[0].edits);
  const flavor = flavorOf(after, settings);
  expect(finding.message).toContain(`fits ${flavor.replace('/', ' vCPU / ')} GiB`);
  expect(flavorAfter(after, autoscaler, settings)).toBeUndefined();
  return flavor;
}

test.each([
  ['cci', '1/2'],
  ['fargate', '1/3'],
  ['autopilot', '0.9/2'],
  ['acs', '1/2'],
  ['eci', '1/2'],
])('on %s the upper bound gives %s', (platform, flavor) => {
  expect(flavorAfter(large, measured('900m/2147483000'), { platform })).toBe(flavor);
});

test.each([
  ['the upper bound needs the same flavor', large, measured('3500m/7500Mi'), undefined],
  ['the history is short', large, measured('100/100T'), undefined],
  ['the autoscaler is active', large, measured('1/2Gi', 'Recreate'), undefined],
  ['there is no recommendation', large, verticalAutoscaler('Off'), undefined],
  ['only CPU is recommended', large, measured('1'), '1/8'],
  ['a second container has none', deployment([container('4/8Gi'), container('1/2Gi')]), measured('1/2Gi'), '2/4'],
  ['the limits decide the flavor', deployment([container('1/1Gi', '8/16Gi')]), measured('1/2Gi'), '1/2'],
  [
    'the pod is pinned',
    deployment([container('4/8Gi')], { annotations: { [PIN]: '4.00_8.0' } }),
    measured('1/2Gi'),
    '1/2',
  ],
])('when %s', (_, object, autoscaler, flavor) => {
  expect(flavorAfter(object, autoscaler)).toBe(flavor);
});

test('the saving is listed with its price, and fix never applies it', async () => {
  const cwd = scratch({
    'podfit.yaml': { apply: 'off', prices: { cpuHour: 0.1, memoryGiBHour: 0 } },
    'web.yaml': yaml(large, measured('1/2Gi')),
  });
  const before = readFileSync(join(cwd, 'web.yaml'), 'utf8');
  const { stdout } = await podfit('check web.yaml --format markdown', { cwd });
  expect(stdout).toMatch(/657\.00 a month/);
  await podfit('fix web.yaml --write --rule oversized', { cwd });
  expect(readFileSync(join(cwd, 'web.yaml'), 'utf8')).toBe(before);
});
