import { chmodSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { podfit, yaml } from '../../support/cli';
import {
  application,
  chart,
  cpuPatch,
  deployment,
  describeWithRenderers,
  flux,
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

describeWithRenderers('an unused patch of a Flux or Argo CD object', () => {
  const patch = (kind, spec) => ({ ...flux(kind, 'web'), spec });

  test.each([
    [patch('HelmRelease', { values: { logLevel: 'debug' } }), 0],
    [patch('HelmRelease', { chart: { spec: { version: '2.0.0' } }, values: { replicas: 3 } }), 1],
    [patch('Kustomization', { path: './gone' }), 0],
    [{ ...application('web', {}), spec: { source: { targetRevision: 'v2' } } }, 0],
  ])('is at most not sized: %j', async (object, count) => {
    const run = await check(repository({ ...BASE, 'base/old.yaml': object }));
    expect([run.status, run.json().findings.map(({ rule }) => rule)]).toEqual([0, Array(count).fill('not-sized')]);
  });

  test('may lie far from any kustomization if it is for a HelmRelease', async () => {
    const status = async (object) => (await check(repository({ ...BASE, 'apps/web/demo.yaml': object }))).status;
    expect(await status(patch('HelmRelease', { values: {} }))).toBe(0);
    expect(await status(patch('Kustomization', { path: './base' }))).toBe(2);
  });
});
