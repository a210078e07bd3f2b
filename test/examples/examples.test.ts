import { execFileSync, spawnSync } from 'node:child_process';
import { dirname, join } from 'node:path';
import { cdk8sSynth } from '../../scripts/cdk8s-cli';
import { ROOT } from '../../scripts/engine';
import { filesUnder } from '../support/cdk8s';
import { container, deployment } from '../support/pods';
import { newStack, summary } from '../support/pulumi';
import { describeWithPulumi, scratch } from '../support/tools';

const ORG_PACK = join(ROOT, 'examples', 'org-pack');

/** `npm start`, less its build. */
function start(env = {}) {
  const { status, stdout } = spawnSync(process.execPath, ['--import', 'tsx', 'scripts/start.ts'], {
    cwd: ROOT,
    encoding: 'utf8',
    env: { ...process.env, ...env },
  });
  return { status, stdout };
}

test('with no Pulumi, npm start shows an upgrade, a warning and a refusal, and says how to get it', () => {
  const { status, stdout } = start({
    PODFIT_ENGINE_DIR: scratch(),
    PULUMI_HOME: scratch(),
    PATH: dirname(process.execPath),
  });
  expect(status).toBe(0);
  expect(stdout).toMatch(
    /8 vCPU \/ 16 GiB +3 +upgraded[^]*limit-only-inflation[^]*large-instance-opt-in[^]*examples\/pulumi was not previewed/,
  );
});

test('the cdk8s example passes the plugin in its cdk8s.yaml', () => {
  const output = scratch();
  const run = cdk8sSynth(join(ROOT, 'examples', 'cdk8s'), ['--output', output]);
  expect([run.status, run.output]).toEqual([0, expect.stringMatching(/Status +│ success/)]);
  expect(filesUnder(output)['shop.k8s.yaml'].match(/resource\.cci\.io\/size/g)).toHaveLength(3);
});

test('the organisation pack passes its own test', () => {
  expect(
    execFileSync(process.execPath, ['--test', '--test-reporter=tap', 'pack.test.js'], {
      cwd: ORG_PACK,
      encoding: 'utf8',
    }),
  ).toContain('# pass 3');
});

describeWithPulumi('the examples under a real preview', () => {
  test('npm start previews the program that Pulumi.yaml names, and both hosts bill the same', () => {
    const { status, stdout } = start();
    expect(status).toBe(0);
    expect(stdout.match(/Total billed: 40 vCPU \/ 76 GiB in 7 pods/g)).toHaveLength(2);
    expect(stdout).toMatch(/\[mandatory\] +large-instance-opt-in/);
  });

  test("the organisation pack runs the organisation's own rule", async () => {
    const large = [container('8/14Gi')];
    const run = await newStack().preview(
      [deployment(large), deployment(large, { name: 'owned', labels: { team: 'shop' } })],
      { pack: ORG_PACK },
    );
    expect(summary(run)).toEqual(['web large-pod-has-owner mandatory']);
  });
});
