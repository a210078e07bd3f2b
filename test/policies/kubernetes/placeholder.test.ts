import { evaluate } from '../../../policies';
import { OPT_IN, PIN, POD_SIDECARS } from '../../../policies/platforms/cci/keys';
import { podfit, yaml } from '../../support/cli';
import { autoscaler, complaintsOf, container, deployment, entryFor, flavorOf, job, pod } from '../../support/pods';
import { newStack, summary } from '../../support/pulumi';
import { describeWithPulumi, scratch } from '../../support/tools';

const app = [container('1/1Gi')];

test.each([
  '${CORES}',
  '${CORES:=2}',
  '$(CORES)',
  '$CORES',
  '{{ cores }}',
  '<%= cores %>',
  '__CORES__',
  '#{Cores}',
  '<cores>',
])('%s is named, and is no error', (text) => {
  expect(entryFor(pod([container({ cpu: `${text}`, memory: '1Gi' })]))).toMatchObject({
    outcome: 'not-sized',
    findings: [{ rule: 'not-sized', message: expect.stringContaining(text) }],
  });
});

test.each([
  ['a part of a quantity', pod([container('1/${X}Mi')])],
  ['a block', pod([{ resources: '${X}' }])],
  ['the containers', { ...pod([]), spec: { containers: '${X}' } }],
  ["an init container's policy", pod(app, { initContainers: [container('1/1Gi', '', { restartPolicy: '${X}' })] })],
  ['the pin', pod(app, { annotations: { [PIN]: '${X}' } })],
  ['the opt-in', pod([container('40/90Gi')], { annotations: { [OPT_IN]: '${X}' } })],
  ['the added containers', pod(app, { annotations: { [POD_SIDECARS]: '${X}' } })],
  ['parallelism', { ...job(app), spec: { ...job(app).spec, parallelism: '${X}' } }],
])('in %s', (_, object) => {
  expect(entryFor(object).findings).toMatchObject([{ rule: 'not-sized', message: expect.stringContaining('"${X}"') }]);
});

test('with an unknown count the pod is still sized and checked', () => {
  const object = deployment([container('8/8Gi')], { replicas: '$COPIES' });
  expect([flavorOf(object), entryFor(object).replicas]).toEqual(['8/8', null]);
  expect(complaintsOf(object, { maxFlavor: { cpu: 4 } })).toEqual(['flavor-cap', 'not-sized']);
  expect(entryFor(object, { scope: 'labelled' }).outcome).toBe('skipped');
});

test("an autoscaler's bound is named", () => {
  expect(evaluate([deployment(app), autoscaler('web', 1, '${MOST}')]).findings).toMatchObject([
    { rule: 'not-sized', message: expect.stringContaining('${MOST}') },
  ]);
});

test('a placeholder that does not affect the size changes nothing, and other text is still an error', () => {
  const annotations = { [POD_SIDECARS]: JSON.stringify({ containers: [{ name: 'log', args: ['$(HOME)'] }] }) };
  const object = pod([container({ cpu: 1, memory: '1Gi', 'ephemeral-storage': '${DISK}' })], { annotations });
  expect([flavorOf(object), complaintsOf(object)]).toEqual(['1/1', []]);
  expect(complaintsOf(deployment(app, { replicas: 'three' }))).toEqual(['invalid-resources']);
});

test.each(['${COPIES}', '"{{ copies }}"'])('the command reads replicas: %s', async (text) => {
  const input = yaml(deployment(app)).replace('replicas: 1', () => `replicas: ${text}`);
  const { status, stdout } = await podfit('check - --format json', { cwd: scratch(), input });
  expect([status, stdout]).toEqual([0, expect.stringMatching(/"rule":"not-sized".*copies/i)]);
});

test('braces without quotes, which YAML reads as a map, are a placeholder too', () => {
  const replicas = { '{ copies }': null };
  expect(entryFor(deployment(app, { replicas })).findings).toMatchObject([
    { rule: 'not-sized', message: expect.stringContaining('{{ copies }}') },
  ]);
});

test('status needs the quantities, so it reports a placeholder as bad input', async () => {
  const { status, stdout } = await podfit('status -', { cwd: scratch(), input: yaml(pod([container('$CORES/1Gi')])) });
  expect([status, stdout]).toEqual([2, expect.stringContaining('holds a placeholder, "$CORES"')]);
});

describeWithPulumi('under a real preview', () => {
  test('a text that could be a secret is not shown', async () => {
    const run = await newStack().preview([pod(app, { annotations: { [PIN]: 'pa$sword9' } })]);
    expect(summary(run)).toEqual(['web not-sized advisory']);
    expect(run.violations[0].message).not.toContain('sword9');
  });
});
