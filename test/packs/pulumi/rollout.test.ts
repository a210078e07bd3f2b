import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import * as k8s from '@pulumi/kubernetes';
import { PROJECT } from '../../../scripts/pulumi-sandbox';
import { container, deployment } from '../../support/pods';
import { newStack, summary } from '../../support/pulumi';
import { describeWithPulumi } from '../../support/tools';

const WRITE = { PODFIT_WRITE_BASELINE: '1' };

/** Pulumi gives each of these a name with a random suffix, which differs in every preview. */
const autoNamed = (sizes) => (options) => {
  for (const [name, requests] of Object.entries(sizes))
    new k8s.apps.v1.Deployment(name, { spec: deployment([container(requests)], { name }).spec }, options);
};

describeWithPulumi('switching the pack on for existing stacks', () => {
  test('two stacks share a baseline, which covers only what each had and only at that size', async () => {
    const stack = newStack();
    const settings = { baseline: 'baseline.json' };
    const old = { web: '40/96Gi', bare: undefined, api: '40/96Gi' };
    const missing = await stack.preview(autoNamed(old), { settings });
    expect([missing.passed, missing.output]).toEqual([false, expect.stringContaining('The baseline does not exist')]);

    const written = await stack.preview(autoNamed(old), { settings, env: WRITE });
    expect([written.passed, summary(written)]).toEqual([true, []]);
    expect(written.output).toContain('Recorded 3 findings in ../settings/baseline.json.');
    await stack.preview(autoNamed({ added: '40/96Gi' }), { settings, env: WRITE, stack: 'prod' });
    const { sections } = JSON.parse(readFileSync(join(stack.sandbox.folder, 'settings/baseline.json'), 'utf8'));
    expect(Object.entries(sections).map(([name, entries]) => [name, entries.map(({ workload }) => workload)])).toEqual([
      [`pulumi:${PROJECT.name}/dev`, ['Deployment default/api', 'Deployment default/bare', 'Deployment default/web']],
      [`pulumi:${PROJECT.name}/prod`, ['Deployment default/added']],
    ]);

    const deployed = await stack.up(autoNamed(old), { settings });
    expect([deployed.passed, summary(deployed)]).toEqual([true, []]);
    expect(deployed.output).toContain('The baseline covers 3 findings.');
    const changed = await stack.preview(autoNamed({ ...old, api: '44/96Gi', added: '40/96Gi' }), { settings });
    expect(summary(changed)).toEqual(['added large-instance-opt-in mandatory', 'api large-instance-opt-in mandatory']);
  }, 400_000);

  test('`stacks` and advisory enforcement decide what `up`, a preview and `policy analyze` let through', async () => {
    const stack = newStack();
    const program = autoNamed({ web: '6/14Gi', 'web-admin': '6/14Gi', bare: undefined });
    const settings = {
      exemptions: [{ rule: 'flavor-cap', workload: 'default/web', reason: 'Agreed' }],
      stacks: { '*/*': { maxFlavor: { cpu: 4 } }, '*/legacy': { enforcement: 'advisory', apply: 'off' } },
    };
    const strict = await stack.preview(program, { settings });
    expect(summary(strict)).toEqual(['bare missing-resources mandatory', 'web-admin flavor-cap mandatory']);

    const legacy = { settings, stack: 'legacy' };
    const gentle = await stack.up(program, legacy);
    expect([gentle.passed, summary(gentle), gentle.remediated]).toEqual([
      true,
      ['bare missing-resources advisory', 'web-admin flavor-cap advisory'],
      [],
    ]);

    const unnamed = stack.sandbox.analyze(legacy);
    expect(unnamed.output).toMatch(/Deployment web-admin-\w+ .* above the cap of 4 vCPU/);
    expect(unnamed.output).toContain(`Run the command with PULUMI_PROJECT=${PROJECT.name} PULUMI_STACK=legacy.`);
    expect(unnamed.output).not.toContain('dropped-edit');
    const named = stack.sandbox.analyze({ ...legacy, env: { PULUMI_PROJECT: PROJECT.name, PULUMI_STACK: 'legacy' } });
    expect([unnamed.passed, named.passed]).toEqual([false, true]);
  }, 400_000);

  test('a preview prints one cause once, with the names of all who share it', async () => {
    const many = Array.from({ length: 60 }, (_, index) => deployment([container('40/96Gi')], { name: `w${index}` }));
    const run = await newStack().preview([...many, deployment([container('44/96Gi')], { name: 'other' })]);
    expect([run.passed, summary(run)]).toEqual([
      false,
      ['other large-instance-opt-in mandatory', 'w0 large-instance-opt-in mandatory'],
    ]);
    expect(new Set(run.violations.flatMap(({ message }) => message.match(/shop\/w\d+/g) ?? [])).size).toBe(60);
  });

  test('without a preview, `up` still stops a refused workload before it is created', async () => {
    const stack = newStack();
    const run = await stack.up([
      deployment([container('1/2Gi')]),
      deployment([container('40/96Gi')], { name: 'huge' }),
    ]);
    expect([run.passed, summary(run)]).toEqual([false, ['huge large-instance-opt-in mandatory']]);
    expect(stack.sandbox.inputs().map(({ metadata }) => metadata?.name)).not.toContain('huge');
  });
});
