import { podfit, yaml } from '../../support/cli';
import { container, deployment } from '../../support/pods';
import { application, repository, URL } from '../../support/render';

const FOLDER = 'clusters/a-very-long-name-of-a-department/and-the-equally-long-name-of-its-product/';

/** A repository in which an Application for each cluster deploys the same folder. It needs no tool to render. */
function deployTo(count, files = {}) {
  const apps = Array.from({ length: count }, (_, index) => [
    `apps/${index}.yaml`,
    application(`web-${index}`, { repoURL: URL, path: 'web' }, { destination: { name: `${FOLDER}eu-${index}` } }),
  ]);
  return repository({
    'web/web.yaml': yaml(deployment([container('4100m/8Gi')])),
    ...Object.fromEntries(apps),
    ...files,
  });
}

test('a saving that many targets share is one row, in text and in HTML', async () => {
  const cwd = deployTo(12);
  const [, savings] = (await podfit('check . --render', { cwd })).stdout.split('Largest savings\n');
  expect(savings.split('\n\n')[0].split('\n').slice(1)).toEqual([
    expect.stringMatching(/^ {2}Deployment shop\/web in each of 12 targets {2}4 vCPU .* flavor-waste$/),
  ]);
  const [, data] = /id="data">(.*)<\/script>/.exec((await podfit('check . --render --format html', { cwd })).stdout);
  expect(JSON.parse(data).savings.map(({ targets }) => targets.length)).toEqual([12]);
});

test('the table of targets fits 100 columns, names their common folder once, and is cut short', async () => {
  const [table] = (await podfit('check . --render', { cwd: deployTo(45) })).stdout.split('\n\n');
  const lines = table.split('\n');
  expect(lines.filter(({ length }) => length > 100)).toEqual([]);
  expect(lines.filter((line) => line.startsWith('…/eu-'))).toHaveLength(40);
  expect(lines.slice(-2)).toEqual([`…/ stands for ${FOLDER}`, '… and 5 more targets. --verbose lists all.']);
});

test('warnings that only ask for an address are folded', async () => {
  const charts = [1, 2, 3, 4, 5].map((index) => [
    `apps/chart-${index}.yaml`,
    application(`c${index}`, { repoURL: `https://charts-${index}.example.test`, chart: 'c', targetRevision: '1.0.0' }),
  ]);
  const cwd = deployTo(1, Object.fromEntries(charts));
  const countWarnings = (text) => text.match(/: warning not-sized/g).length;
  const { stdout } = await podfit('check . --render', { cwd });
  expect([countWarnings(stdout), stdout]).toEqual([3, expect.stringMatching(/2 more not-sized warnings[^]*charts-5/)]);
  expect(countWarnings((await podfit('check . --render --verbose', { cwd })).stdout)).toBe(5);
});
