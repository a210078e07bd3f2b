import { appendFileSync, mkdirSync, rmSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import * as k8s from '@pulumi/kubernetes';
import { ROOT } from '../../scripts/engine';
import { podfit, yaml } from '../support/cli';
import { limitRange } from '../support/cluster-objects';
import { npmInstall, run } from '../support/install';
import { container, deployment } from '../support/pods';
import { newStack } from '../support/pulumi';
import { CHART, describeWithPulumi, scratch } from '../support/tools';

const SETTINGS = `
render: true
maxFlavor: { cpu: 8 }
clusterObjects: [cluster/web.yaml]
budget: { namespaces: { shop: { cpu: 20 } } }
exemptions:
  - { rule: flavor-cap, workload: "ml/train-*", reason: Quarterly training, expires: 2999-01-01 }
  - { rule: flavor-cap, workload: ml/old, reason: Migration, expires: 2020-01-01 }
`;
const large = [container('16/30Gi')];
const objects = [
  deployment(large, { replicas: 2 }),
  deployment(large, { name: 'train-1', namespace: 'ml' }),
  deployment(large, { name: 'old', namespace: 'ml' }),
];

describe('a generated pack, packed as `pulumi policy publish` packs it and installed elsewhere', () => {
  const consumer = scratch();
  // Pulumi installs a published pack in a folder of this form.
  const pack = join(consumer, 'policies', 'acme', 'pulumi-analyzer-acme-cci-v1.0.0');

  beforeAll(async () => {
    const author = scratch({ 'cluster/web.yaml': yaml(limitRange({ max: '2/4Gi' }, { namespace: 'web' })) });
    await podfit('init --pack . --name acme-cci', { cwd: author });
    appendFileSync(join(author, 'podfit.yaml'), SETTINGS);
    npmInstall(author, '--ignore-scripts');
    run(author, 'npm', 'test');
    // Pulumi takes all that `npm pack` prints for the file's name.
    mkdirSync(pack, { recursive: true });
    run(pack, 'tar', '--strip-components=1', '-xzf', join(author, run(author, 'npm', 'pack').trim()));
    rmSync(author, { recursive: true });
    npmInstall(pack, '--omit=dev', '--ignore-scripts');
  }, 900_000);

  describeWithPulumi('under a real preview', () => {
    test('enforces a cap, a budget and an exemption, on a Release too, whatever the project says', async () => {
      const stack = newStack();
      stack.sandbox.write('project/podfit.yaml', 'enforcement: advisory');
      const program = (options) => {
        new k8s.helm.v3.Release('release', { chart: CHART, values: { cpu: 12 } }, options);
        return objects;
      };
      const loosening = { settings: 'enforcement: advisory', env: { PODFIT_WRITE_BASELINE: '1' } };
      const { passed, violations, output } = await stack.preview(program, { pack, ...loosening });
      expect(passed).toBe(false);
      expect(violations.map(({ policy, message }) => `${policy}: ${message.split('\n')[1]}`).sort()).toEqual([
        expect.stringMatching(/^budget: .*namespace shop come to 48 vCPU/),
        expect.stringMatching(/^flavor-cap: Deployment ml\/old .*expired on 2020-01-01/),
        expect.stringMatching(/^flavor-cap: Deployment shop\/from-chart /),
        expect.stringMatching(/^flavor-cap: Deployment shop\/web /),
      ]);
      expect(output).toMatch(/exempt from flavor-cap: Deployment ml\/train-1 .*Quarterly training/);
    });
  });

  test('it reads the files of its clusterObjects with its own copy of podfit', () => {
    const bare = JSON.stringify(deployment([container()], { namespace: 'web' }));
    const script = `require('./podfit/packs').evaluate(${bare}, require('./settings')).workloads[0].flavor.cpu`;
    expect(run(pack, process.execPath, '-p', script)).toBe('2\n');
  });

  test('its settings serve the command and code alike', async () => {
    const { totals, findings } = (
      await podfit(['check', '-', '--format', 'json', '--config', join(pack, 'podfit.yaml')], {
        input: yaml(...objects),
      })
    ).json();
    expect([totals.cpu, findings.map(({ rule }) => rule)]).toEqual([64, ['budget']]);
    expect(run(pack, process.execPath, '-p', "require('./settings').maxFlavor.cpu")).toBe('8\n');
  });
});

test("a pack that is not installed loads with the libraries of the app's podfit, which pnpm does not hoist", async () => {
  const app = scratch({
    'node_modules/js-yaml/index.js': "throw new Error('This is the version of another package.');",
  });
  symlinkSync(ROOT, join(app, 'node_modules', 'podfit'));
  await podfit('init --pack cci-policy --name acme-cci', { cwd: app });
  expect(run(app, process.execPath, '-p', "require('./cci-policy/settings').platform")).toBe('cci\n');
});
