import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { PIN, SIZE } from '../../../policies/platforms/cci/keys';
import { findTool, toolPath } from '../../../scripts/engine';
import { podfit, yaml } from '../../support/cli';
import { complaintsOf, container, cronJob, deployment, entryFor, pod } from '../../support/pods';
import { describeUnless, scratch } from '../../support/tools';

const OFF = { 'podfit/apply': 'off' };
const wasteful = [container('4100m/6Gi')];
const onItself = (object, annotations) => ({ ...object, metadata: { ...object.metadata, annotations } });

test.each([
  ['a Pod', pod(wasteful, { annotations: OFF })],
  ['a template', cronJob(wasteful, { annotations: OFF })],
  ['the workload itself', onItself(deployment(wasteful), OFF)],
  [
    'a pod with annotations that podfit wrote earlier',
    pod(wasteful, { annotations: { ...OFF, [SIZE]: '16.00_32.0', [PIN]: '16.00_32.0' } }),
  ],
])('on %s, it is checked and gets no edit', (_, object) => {
  const { edits, findings } = entryFor(object, { apply: 'pin' });
  expect([edits, findings.find(({ rule }) => rule === 'flavor-waste')?.level]).toEqual([[], 'warning']);
});

test.each([
  [{ annotations: { 'podfit/apply': false } }, ['invalid-annotation'], 0],
  [{ annotations: { 'podfit/apply': 'Off' } }, [], 0],
  [{ annotations: { 'podfit/apply': 'never' } }, ['suspect-annotation'], 1],
  [{ annotations: { 'podfit.io/apply': 'off' } }, ['suspect-annotation'], 1],
  [{ annotations: { 'podfit/aply': 'off' } }, ['suspect-annotation'], 1],
  [{ labels: OFF }, ['suspect-annotation'], 1],
])('%j gives %j and %i edits', (options, rules, edits) => {
  const object = pod([container('6/14Gi')], options);
  expect([complaintsOf(object), entryFor(object).edits.length]).toEqual([rules, edits]);
});

const left = deployment(wasteful, { annotations: OFF });

test.each([
  ['fix - --apply pin --rule flavor-waste', yaml(left)],
  ['post-render', yaml(left)],
  ['fn', yaml({ apiVersion: 'config.kubernetes.io/v1', kind: 'ResourceList', items: [left] })],
])('`%s` writes nothing on it', async (args, input) => {
  const { stdout, stderr } = await podfit(args, { cwd: scratch(), input });
  expect([stdout.includes('4100m'), stdout.includes('cci.io'), stderr.includes('flavor-waste')]).toEqual([
    true,
    false,
    true,
  ]);
});

test('check does not promise a fix for it', async () => {
  expect((await podfit('check -', { cwd: scratch(), input: yaml(left) })).stdout).not.toContain('[fix]');
});

describeUnless(findTool('kustomize') ? undefined : 'There is no kustomize.')('where only one overlay adds it', () => {
  test.each(['--render', '--no-render'])('fix %s leaves the base that they share', async (flag) => {
    const cwd = scratch({
      'base/kustomization.yaml': { resources: ['web.yaml'] },
      'base/web.yaml': yaml(deployment(wasteful)),
      'dev/kustomization.yaml': { resources: ['../base'] },
      'prod/kustomization.yaml': { resources: ['../base'], commonAnnotations: OFF },
    });
    await podfit(`fix . --write --rule flavor-waste ${flag}`, { cwd, env: { PATH: toolPath() } });
    expect(readFileSync(join(cwd, 'base/web.yaml'), 'utf8')).toBe(yaml(deployment(wasteful)));
  });
});
