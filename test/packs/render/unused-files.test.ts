import { chmodSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { podfit, yaml } from '../../support/cli';
import {
  application,
  chart,
  cpuPatch,
  deployment,
  describeWithRenderers,
  outline,
  repository,
} from '../../support/render';
import { scratch } from '../../support/tools';

const BASE = { 'base/kustomization.yaml': { resources: ['web.yaml'] }, 'base/web.yaml': deployment('web') };
const check = (cwd, paths = '.') => podfit(`check ${paths} --render --format json`, { cwd });

describeWithRenderers('a file that no target uses', () => {
  const replicas = { ...cpuPatch('web', '1'), spec: { replicas: 3 } };
  const clone = { ...cpuPatch('web', '99'), apiVersion: 'apps.kruise.io/v1alpha1', kind: 'CloneSet' };

  test.each([
    ['base/large.yaml', cpuPatch('web', '99')],
    ['base/old/replicas.yaml', replicas],
    ['patches/clone.yaml', clone],
  ])('is not sized where it is a patch: %s', async (file, patch) => {
    const run = await check(repository({ ...BASE, [file]: patch }));
    const { workloads, findings } = run.json();
    expect([run.status, workloads.map(({ target }) => target)]).toEqual([0, ['base']]);
    expect(findings).toMatchObject([{ rule: 'not-sized', file, message: expect.stringContaining('only parts') }]);
  });

  test('is read where it holds a whole workload', async () => {
    const files = { ...BASE, 'base/more.yaml': [cpuPatch('web', '1'), deployment('more')] };
    expect((await outline(files))['(other files)']).toEqual(['base/more.yaml']);
  });

  test('is not treated as a patch if an Application deploys it', async () => {
    const files = { ...BASE, 'patches/a.yaml': cpuPatch('a', '1'), 'app.yaml': application('a', { path: 'patches' }) };
    expect(await outline(files)).toEqual({ base: ['web 1x250m'], prod: ['shop/a 1x1'] });
  });
});

describeWithRenderers('what cannot be reached is reported once', () => {
  const placesOf = async (...args) => (await check(...args)).json().errors.map(({ file }) => file);
  const listing = (...resources) => ({ 'k/kustomization.yaml': { resources } });

  test('a link, by the render that needs it or else by itself', async () => {
    const outside = scratch({ 'x.yaml': yaml(deployment('outside')) });
    const root = repository(listing('file.yaml', 'folder/x.yaml'));
    for (const name of ['file.yaml', 'unlisted.yaml']) symlinkSync(join(outside, 'x.yaml'), join(root, 'k', name));
    symlinkSync(outside, join(root, 'k/folder'));
    expect(await placesOf(root, '. k')).toEqual(['k/kustomization.yaml', 'k/kustomization.yaml', 'k/unlisted.yaml']);
  });

  test('a broken link', async () => {
    const root = repository(listing('dead.yaml'));
    symlinkSync('gone', join(root, 'k/dead.yaml'));
    expect(await placesOf(root)).toEqual(['k/kustomization.yaml']);
  });

  // File permissions do not apply to root.
  (process.getuid?.() === 0 ? test.skip : test)('a folder that may not be read', async () => {
    const root = repository({ ...BASE, ...listing('../base'), ...chart('c'), 'c/templates/sub/a.yaml': '' });
    const setMode = (mode) => ['base', 'c/templates/sub'].forEach((each) => chmodSync(join(root, each), mode));
    setMode(0);
    const { errors } = (await check(root)).json();
    setMode(0o755);
    expect(errors.map(({ message }) => message)).toEqual([
      'c/templates/sub cannot be used (EACCES).',
      'base cannot be used (EACCES).',
    ]);
  });
});

describeWithRenderers('a dependency that is disabled and not vendored', () => {
  test('keeps the chart from being sized, and the finding says why', async () => {
    const dependencies = [{ name: 'db', version: '1.0.0', repository: 'http://127.0.0.1:1', condition: 'db.enabled' }];
    const files = { ...chart('c', { dependencies }), 'c/values.yaml': { cpu: '1', db: { enabled: false } } };
    expect(await outline(files)).toEqual({ c: [expect.stringMatching(/^gap: .*even where it is disabled\.$/)] });
  });
});
