import { appendFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { podfit, yaml } from '../support/cli';
import { limitRange } from '../support/cluster-objects';
import { npmInstall, run } from '../support/install';
import { container, deployment } from '../support/pods';
import { newStack } from '../support/pulumi';
import { describeWithPulumi, scratch } from '../support/tools';

const SETTINGS = `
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
  const pack = join(consumer, 'package');

  beforeAll(async () => {
    const author = scratch({ 'cluster/web.yaml': yaml(limitRange({ max: '2/4Gi' }, { namespace: 'web' })) });
    await podfit('init --pack . --name acme-cci', { cwd: author });
    appendFileSync(join(author, 'podfit.yaml'), SETTINGS);
    npmInstall(author, '--ignore-scripts');
    run(author, 'npm', 'test');
    // Pulumi takes all that `npm pack` prints for the file's name.
    run(consumer, 'tar', '-xzf', join(author, run(author, 'npm', 'pack').trim()));
    rmSync(author, { recursive: true });
    npmInstall(pack, '--omit=dev', '--ignore-scripts');
  }, 900_000);

  describeWithPulumi('under a real preview', () => {
    test('enforces a cap, a budget and an exemption', async () => {
      const { passed, violations, output } = await newStack().preview(objects, { pack });
      expect(passed).toBe(false);
      expect(violations.map(({ policy, message }) => `${policy}: ${message.split('\n')[1]}`).sort()).toEqual([
        expect.stringMatching(/^budget: .*namespace shop come to 32 vCPU/),
        expect.stringMatching(/^flavor-cap: Deployment ml\/old .*expired on 2020-01-01/),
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
