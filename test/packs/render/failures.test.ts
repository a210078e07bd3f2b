import { readFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { Rendering } from '../../../packs/render/rendering';
import {
  application,
  chart,
  deployment,
  describeWithRenderers,
  flux,
  outline,
  render,
  repository,
} from '../../support/render';

// The chart is given as a path, since an inferred one that lacks values does not fail.
const failureLocations = async (files) =>
  Object.values(await render(files, { paths: 'c/Chart.yaml' in files ? ['.', 'c'] : ['.'] })).flatMap(({ failures }) =>
    failures.map(({ location }) => [location.file, location.line]),
  );

describeWithRenderers('a render that fails points at', () => {
  const overlay = { 'prod/kustomization.yaml': 'resources:\n- ../base\n' };

  test('the file of a base that is broken', async () => {
    const base = { 'base/kustomization.yaml': { resources: ['web.yaml'] }, 'base/web.yaml': 'a: 1\n b: 2\n' };
    expect(await failureLocations({ ...overlay, ...base })).toEqual([['base/web.yaml', 2]]);
  });

  test('the entry that lists a missing file, also beside a remote base', async () => {
    const base = 'resources:\n- https://git.example.test/a/b//c\n- gone.yaml\n';
    expect(await failureLocations({ ...overlay, 'base/kustomization.yaml': base })).toEqual([
      ['base/kustomization.yaml', 3],
    ]);
  });

  test.each([
    ['\n{{ fail "no" }}', 2],
    ['\n\n{{ .Values.a.b }}', 3],
    ['{{ "" -}}\n\na: 1\n b: 2', undefined],
  ])('the template %j', async (text, line) => {
    expect(await failureLocations({ ...chart('c'), 'c/templates/x.yaml': text })).toEqual([
      ['c/templates/x.yaml', line],
    ]);
  });

  test.each([
    { ...flux('Kustomization', 'a', {}), spec: { path: '.' } },
    { ...application('a', {}), kind: 'ApplicationSet', spec: { generator: [] } },
  ])('the $kind that names nothing to deploy', async (object) => {
    expect(await failureLocations({ 'a.yaml': object })).toEqual([['a.yaml', 1]]);
  });

  test('the Application whose count of replicas is empty', async () => {
    const app = application('web', { path: 'k', kustomize: { replicas: [{ name: 'web', count: '' }] } });
    const files = { 'k/kustomization.yaml': { resources: ['web.yaml'] }, 'k/web.yaml': deployment('web') };
    expect(await failureLocations({ ...files, 'app.yaml': app })).toEqual([['app.yaml', expect.any(Number)]]);
  });
});

describeWithRenderers('a file that cannot be read', () => {
  test('fails its render, and not the run', async () => {
    const { failures } = await Rendering.capture(() => readFileSync(join('package.json', 'a.yaml')));
    expect(failures).toMatchObject([{ cause: 'package.json/a.yaml cannot be used (ENOTDIR).' }]);
  });

  test('does not turn its chart into loose files', async () => {
    const root = repository(chart('c'));
    symlinkSync(process.execPath, join(root, 'c/templates/link.txt'));
    expect(await outline(root)).toEqual({
      c: [expect.stringContaining('leads outside')],
      '(other files)': ['c/values.yaml'],
    });
  });
});
