import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { ROOT } from '../../../scripts/engine';
import { podfit, yaml } from '../../support/cli';
import { container, deployment } from '../../support/pods';

const cwd = join(ROOT, 'examples', 'report');

test('text ends with the savings, in money where there are prices', async () => {
  expect((await podfit('check .', { cwd })).stdout).toMatch(
    /\nLargest savings\n.*\n {2}Deployment shop\/web +700\.80 USD a month +6 × 4 vCPU \/ 12 GiB +flavor-waste\n(.+\n){3}\n5 workloads: .*\n$/,
  );
});

test('Markdown ends with them too', async () => {
  expect((await podfit('check . --format markdown', { cwd })).stdout).toMatch(
    /### Largest savings\n\n(\|.*\n){5}\nIn all, 3 workloads can save 30 vCPU \/ 21 GiB, 952\.65 USD a month\.\n$/,
  );
});

test('the five largest are listed, and all are summed', async () => {
  const objects = [1, 2, 3, 4, 5, 6, 7].map((replicas) =>
    deployment([container('4100m/8Gi')], { name: `w${replicas}`, replicas }),
  );
  const [, savings] = (await podfit('check -', { input: yaml(...objects) })).stdout.split('Largest savings');
  expect(savings.match(/w\d +\d+/g).map((row) => row.replace(/ +/, ' '))).toEqual([
    'w7 28',
    'w6 24',
    'w5 20',
    'w4 16',
    'w3 12',
  ]);
  expect(savings).toContain('In all, 7 workloads can save 112 vCPU.');
});

test('the samples in docs/reference/reports.md are what the command prints', async () => {
  const [finding, savings] = readFileSync(join(ROOT, 'docs', 'reference', 'reports.md'), 'utf8').match(
    /(?<=\n\n```\n)[^]*?(?=```)/g,
  );
  expect((await podfit('check shop.yaml')).stdout).toContain(finding);
  expect((await podfit('check .', { cwd })).stdout).toContain(savings);
});
