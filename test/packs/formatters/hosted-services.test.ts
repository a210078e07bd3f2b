import { symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { podfit, yaml } from '../../support/cli';
import { autoscaler, container, deployment } from '../../support/pods';
import { scratch } from '../../support/tools';

const large = (options?) => deployment([container('40/96Gi')], options);
const NO_GITHUB = { GITHUB_WORKSPACE: '', GITHUB_WORKFLOW_REF: '' };
const check = (format, args, { env, ...options }) =>
  podfit(['check', ...args, '--format', format], { ...options, env: { ...NO_GITHUB, ...env } });
const urisIn = ({ locations }) => locations.map(({ physicalLocation }) => physicalLocation.artifactLocation.uri);

describe('paths in sarif and github', () => {
  const files = { 'apps/shop/web.yaml': yaml(large()), 'apps/tools/.keep': '' };
  const locations = async (path, cwd, env = {}) => [
    ...(await check('sarif', [path], { cwd, env })).json().runs[0].results.flatMap(urisIn),
    /file=([^,]*)/.exec((await check('github', [path], { cwd, env })).stdout)[1],
  ];
  const FROM_ROOT = ['apps/shop/web.yaml', 'apps/shop/web.yaml'];

  test.each([
    ['a folder of the checkout', { '.git/HEAD': '' }, 'apps/shop', '.'],
    ['a sibling folder', { '.git/HEAD': '' }, 'apps/tools', '../shop'],
    ['a work tree, where .git is a file', { '.git': 'gitdir: elsewhere' }, 'apps', './shop/web.yaml'],
    ['above a submodule', { '.git/HEAD': '', 'apps/shop/.git': 'gitdir: elsewhere' }, 'apps', 'shop'],
  ])('start at the root, from %s', async (_, git, folder, path) => {
    expect(await locations(path, join(scratch({ ...files, ...git }), folder))).toEqual(FROM_ROOT);
  });

  test('start at the root for an absolute path, from outside the checkout or through a link', async () => {
    const root = scratch({ ...files, '.git/HEAD': '' });
    const outside = scratch();
    symlinkSync(root, join(outside, 'link'));
    expect(await locations(join(root, 'apps'), outside)).toEqual(FROM_ROOT);
    expect(await locations(join(outside, 'link', 'apps'), join(root, 'apps'))).toEqual(FROM_ROOT);
  });

  test("with no .git they start at GitHub's workspace, or else at the working directory", async () => {
    const root = scratch(files);
    expect(await locations('shop', join(root, 'apps'), { GITHUB_WORKSPACE: root })).toEqual(FROM_ROOT);
    expect(await locations('shop', join(root, 'apps'))).toEqual(['shop/web.yaml', 'shop/web.yaml']);
  });

  test('standard input has no path, so SARIF points at the settings, or else at the workflow', async () => {
    const piped = (format, files, env = {}) =>
      check(format, ['-'], { cwd: join(scratch({ '.git/HEAD': '', ...files }), 'ci'), input: yaml(large()), env });
    const uris = async (files, env?) => (await piped('sarif', files, env)).json().runs[0].results.map(urisIn);
    const github = {
      GITHUB_REPOSITORY: 'acme/shop',
      GITHUB_WORKFLOW_REF: 'acme/shop/.github/workflows/size.yml@refs/heads/main',
    };
    expect(await uris({ 'ci/podfit.yaml': 'apply: auto' }, github)).toEqual([['ci/podfit.yaml']]);
    expect(await uris({ 'ci/.keep': '' }, github)).toEqual([['.github/workflows/size.yml']]);
    expect(await uris({ 'ci/.keep': '' })).toEqual([[]]);
    expect((await piped('github', { 'ci/.keep': '' })).stdout).toMatch(/^::error title=podfit large-instance-opt-in::/);
  });
});

test('SARIF leaves an exempt finding out of its results, until the exemption expires', async () => {
  const exempt = (name, expires) => ({ rule: 'flavor-cap', workload: `shop/${name}`, reason: 'Agreed', expires });
  const cwd = scratch({
    'all.yaml': yaml(...['batch', 'old'].map((name) => deployment([container('16/30Gi')], { name }))),
    'podfit.yaml': { maxFlavor: { cpu: 8 }, exemptions: [exempt('batch', '2999-01-01'), exempt('old', '2001-01-01')] },
  });
  const [{ results, properties }] = (await check('sarif', ['all.yaml'], { cwd })).json().runs;
  expect(results.filter(({ ruleId }) => ruleId === 'flavor-cap').map(({ message }) => message.text)).toEqual([
    expect.stringMatching(/^Deployment shop\/old /),
  ]);
  expect(properties.exemptResults).toMatchObject([
    { ruleId: 'flavor-cap', suppressions: [{ justification: 'Agreed' }] },
  ]);
});

test('no two JUnit cases share a name', async () => {
  const generated = { ...large(), metadata: { generateName: 'run-' } };
  const cwd = scratch({
    'a.yaml': yaml(large(), generated, generated, large({ name: 'alone' }), autoscaler('alone', 1, 2)),
    'b.yaml': yaml(large(), large({ name: 'web (a.yaml)' }), large({ name: 'x\ufffe' }), large({ name: 'x\uffff' })),
    'broken.yaml': 'kind: Pod\napiVersion: v1\nspec: [\n---\nkind: Pod\napiVersion: v1\nspec: {',
    'small.yaml': yaml(deployment([container('4/8Gi')], { name: 'small' })),
    'podfit.yaml': { budget: { cpu: 1, namespaces: { shop: { cpu: 1 } } } },
  });
  const names = (await check('junit', ['.'], { cwd })).stdout.match(/(?<=<testcase classname="[^"]*" name=")[^"]*/g);
  expect(names).toEqual([...new Set(names)]);
  expect(names).toEqual(
    expect.arrayContaining(['Deployment shop/alone', 'Deployment shop/web (b.yaml)', 'budget', 'budget #2']),
  );
});

describe('Markdown for a job summary', () => {
  const many = (amount, make) => Array.from({ length: amount }, (_, index) => make({ name: `商店商店商店-${index}` }));
  const inflated = (options) => deployment([container('', '3/7Gi'), container('', '3/7Gi')], options);
  const summaryOf = (items) =>
    check('markdown', ['-'], { input: JSON.stringify({ apiVersion: 'v1', kind: 'List', items }) });
  const listed = (text, level) => text.split(`\n- **${level}**`).length - 1;

  test('is cut to 1 MiB, errors first, and counts the rest', async () => {
    const { stdout, bytes, status } = await summaryOf([...many(300, inflated), ...many(3500, large)]);
    expect([status, bytes.length < 2 ** 20, listed(stdout, 'warning')]).toEqual([1, true, 0]);
    expect(stdout).toContain(`… and ${3500 - listed(stdout, 'error')} more errors, 300 more warnings.`);
    expect(stdout).toContain(`… and ${3800 - stdout.match(/^\| Deployment/gm).length} more workloads.`);
    expect(stdout).toContain('3800 workloads: 3500 errors, 300 warnings.');
  });

  test('keeps the errors that come after a huge name', async () => {
    const { stdout, bytes } = await summaryOf([large({ name: 'n'.repeat(2 ** 20) }), large()]);
    expect([bytes.length < 2 ** 20, listed(stdout, 'error')]).toEqual([true, 2]);
  });
});
