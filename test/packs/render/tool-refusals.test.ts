import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { podfit } from '../../support/cli';
import { application, chart, describeWithRenderers, flux, outline, repository } from '../../support/render';

describeWithRenderers('input that the tool refuses', () => {
  test.each(['', '# nothing yet\n', 'kind: Kustomization\n', 'resources:\n'])(
    'the empty kustomization %j fails, except under Flux',
    async (text) => {
      const empty = { 'k/kustomization.yaml': text };
      const failure = [expect.stringMatching(/^failure: .*empty/)];
      expect(await outline(empty)).toEqual({ k: failure });
      expect(await outline({ ...empty, 'a.yaml': application('a', { path: 'k' }) })).toEqual({ prod: failure });
      expect(await outline({ ...empty, 'eu/k.yaml': flux('Kustomization', 'k', { path: './k' }) })).toEqual({ eu: [] });
    },
  );

  test('a values file in UTF-16 fails', async () => {
    const root = repository({
      ...chart('c'),
      'a.yaml': application('a', { path: 'c', helm: { valueFiles: ['v.yaml'] } }),
    });
    writeFileSync(join(root, 'c/v.yaml'), Buffer.from('\ufeffcpu: "2"\n', 'utf16le'));
    expect(await outline(root)).toEqual({ prod: [expect.stringMatching(/^failure: .*c\/v\.yaml.*UTF-16/)] });
  });

  test('a missing patch is one error, for its own kustomization and for an overlay of it', async () => {
    const cwd = repository({
      'base/kustomization.yaml': { patches: [{ path: 'gone.yaml' }] },
      'a/kustomization.yaml': { resources: ['../base'] },
    });
    const { errors } = (await podfit('check a base --render --format json', { cwd })).json();
    expect(errors).toMatchObject([
      { file: 'base/kustomization.yaml', message: expect.stringMatching(/^ku\w+: base\/gone.yaml: no such file/) },
    ]);
  });

  const component = (fields) => ({ apiVersion: 'kustomize.config.k8s.io/v1alpha1', kind: 'Component', ...fields });
  test.each([
    [
      { configMapGenerator: [{ name: 'a', behavior: 'merge' }] },
      'a generator is to merge or replace ConfigMap a, which does not exist',
    ],
    [
      { configMapGenerator: [{ name: 'a' }, { name: 'a' }] },
      'a generator is to create an object, but ConfigMap a exists',
    ],
    [{ typo: 1 }, 'unknown field "typo'],
  ])('an error in a shared Component is said once, in plain words: %j', async (fields, cause) => {
    const cwd = repository({
      'inner/kustomization.yaml': component(fields),
      'outer/kustomization.yaml': component({ components: ['../inner'] }),
      'a/kustomization.yaml': { components: ['../outer'] },
      'b/kustomization.yaml': { components: ['../inner'] },
    });
    const { errors } = (await podfit('check . --render --format json', { cwd })).json();
    expect(errors).toMatchObject([{ targets: ['a', 'b'], message: expect.stringContaining(cause) }]);
    expect(errors[0].message).toMatch(/^ku\w+: in inner: [^\\&{]*$/);
  });
});
