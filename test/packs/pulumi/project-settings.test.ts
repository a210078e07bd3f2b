import { mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { findPulumiProject } from '../../../packs/pulumi/project-folder';
import { loadProjectSettings } from '../../../packs/pulumi/project-settings';
import { container, deployment } from '../../support/pods';
import { newStack, summary } from '../../support/pulumi';
import { describeWithPulumi, scratch } from '../../support/tools';

const FARGATE = 'platform: fargate\nmaxFlavor: { cpu: 4 }\n';

function withEnvironment(variables, cwd, work) {
  const [env, folder] = [process.env, process.cwd()];
  process.env = { ...env, ...variables };
  mkdirSync(cwd, { recursive: true });
  process.chdir(cwd);
  try {
    return work();
  } finally {
    process.env = env;
    process.chdir(folder);
  }
}

// The parent of this process works in podfit's own checkout, so these cases show what the other signs alone can do.
describe('finding the project in a monorepo', () => {
  const root = scratch({
    'apps/shop/Pulumi.yaml': 'name: shop\nmain: src/index.ts\n',
    'apps/shop/src/index.ts': '',
    'apps/blog/Pulumi.yml': 'name: blog\n',
    'apps/broken/Pulumi.yaml': 'name: [\n',
    'twins/a/Pulumi.yaml': 'name: twin\n',
    'twins/b/Pulumi.yaml': 'name: twin\n',
  });
  const elsewhere = scratch();
  const installed = (folder) => join(root, folder, 'node_modules/podfit/packs/pulumi');

  test.each([
    ['the shell is in it', 'shop', 'apps/shop/src', elsewhere, 'apps/shop'],
    ['the pack is installed in it', 'shop', undefined, installed('apps/shop'), 'apps/shop'],
    ['the pack is hoisted', 'blog', undefined, installed('.'), 'apps/blog'],
    ['the shell is above it', 'shop', '.', elsewhere, 'apps/shop'],
    ['the shell is in another project', 'shop', 'apps/blog', installed('.'), 'apps/shop'],
    ['the shell is in one of two with that name', 'twin', 'twins/b', installed('.'), 'twins/b'],
    ['nothing tells two with that name apart', 'twin', '.', installed('.'), undefined],
  ])('when %s', (_, name, shell, pack, expected) => {
    const variables = { PULUMI_NODEJS_PROJECT: name, PWD: shell && join(root, shell) };
    expect(withEnvironment(variables, pack, findPulumiProject)?.folder).toBe(expected && join(root, expected));
  });

  test('the program runs in the folder of `main`', () => {
    const project = withEnvironment({ PULUMI_NODEJS_PROJECT: 'shop', PWD: root }, elsewhere, findPulumiProject);
    expect(project.programFolder).toBe(join(root, 'apps/shop/src'));
  });
});

test("PODFIT_CONFIG wins over the pack's own file, which wins over the project's", () => {
  const root = scratch({
    'podfit.yaml': 'apply: pin',
    'pack/podfit.yaml': 'apply: auto',
    'app/named.yaml': 'apply: off',
  });
  const load = (PODFIT_CONFIG, packFolder?) =>
    withEnvironment({ PODFIT_CONFIG, PWD: root }, root, () => loadProjectSettings([join(root, 'app')], packFolder));
  expect(load('')).toEqual({ settings: { apply: 'pin' }, notice: 'podfit: settings from podfit.yaml' });
  expect(load('', join(root, 'pack')).settings).toEqual({ apply: 'auto' });
  expect(load('named.yaml', join(root, 'pack')).settings).toEqual({ apply: 'off' });
  expect(() => load('missing.yaml')).toThrow('PODFIT_CONFIG names missing.yaml, which was not found');
});

describeWithPulumi('the ready pack, run from outside the project', () => {
  test("reads the podfit.yaml above the project's folder, and names it", async () => {
    const stack = newStack();
    stack.sandbox.write('podfit.yaml', FARGATE);
    const run = await stack.preview([deployment([container('6/14Gi')])]);
    expect([run.passed, summary(run), run.remediated]).toEqual([false, ['web flavor-cap mandatory'], []]);
    expect(run.output).toContain('podfit: settings from ../podfit.yaml');
    expect(run.output).toContain('podfit: Fargate flavors');
  });
});
