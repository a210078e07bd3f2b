import { yaml } from '../../support/cli';
import {
  application,
  chart,
  deployment,
  describeWithRenderers,
  flux,
  outline,
  render,
  THIS_SOURCE,
} from '../../support/render';

const encrypted = (type) => `ENC[AES256_GCM,data:AA==,iv:AA==,tag:AA==,type:${type}]`;
const sops = { mac: encrypted('str'), version: '3.9.0' };
const gap = (text) => expect.stringContaining(`gap: ${text}`);
const secret = (name, stringData, more = {}) => ({
  apiVersion: 'v1',
  kind: 'Secret',
  metadata: { name },
  stringData,
  ...more,
});
const release = (spec) =>
  flux('HelmRelease', 'web', { chart: { spec: { chart: 'c', sourceRef: THIS_SOURCE } }, ...spec });

const CHART = {
  ...chart('c'),
  'c/templates/secret.yaml': `kind: Secret\napiVersion: v1\nmetadata: { name: db }\ndata: { password: "{{ .Values.password | default "" | b64enc }}" }`,
  'c/templates/worker.yaml': `{{ if .Values.worker }}\n${yaml(deployment('worker', '8'))}{{ end }}`,
};
const WEB = 'flux-system/web 1x100m';

describeWithRenderers('a value that podfit cannot know', () => {
  const withRelease = async (spec, files = {}, postBuild?) => {
    const apps = flux('Kustomization', 'apps', { path: 'apps', postBuild });
    return (await outline({ ...CHART, 'eu/apps.yaml': apps, 'apps/web.yaml': release(spec), ...files })).eu;
  };
  const fromSecret = (...paths) => ({
    valuesFrom: paths.map((targetPath) => ({ kind: 'Secret', name: 'db', valuesKey: targetPath, targetPath })),
  });

  test.each([
    [['password'], [WEB]],
    [['cpu'], [gap('it depends on the value cpu, which comes from Secret db, which is not in the repository.')]],
    [['replicas'], [gap('it depends on the value replicas,')]],
    // The password fails the render as `true` or a number, which must not hide the switch.
    [
      ['password', 'worker'],
      [WEB, gap('it depends on the value worker,')],
    ],
  ])('in a missing Secret at %j hides only what depends on it', async (paths, expected) => {
    expect(await withRelease(fromSecret(...paths))).toEqual(expected);
  });

  test('hides the whole release if even the keys are unknown', async () => {
    const valuesFrom = [{ kind: 'Secret', name: 'db' }];
    const files = { 'apps/db.yaml': secret('db', { 'values.yaml': encrypted('str') }, { sops }) };
    expect(await withRelease({ valuesFrom }, files)).toEqual([
      gap('it takes values from Secret db, which is encrypted'),
    ]);
  });

  test.each([
    [
      { files: ['values.yaml=enc'] },
      yaml({ password: encrypted('str'), replicas: 3, sops }),
      ['flux-system/web 3x100m'],
    ],
    [
      { files: ['values.yaml=enc'] },
      yaml({ worker: encrypted('bool'), sops }),
      [WEB, gap('it depends on the value worker')],
    ],
    [
      { files: ['values.yaml=enc'] },
      yaml({ replicas: encrypted('int'), sops }),
      [gap('it depends on the value replicas')],
    ],
    [{ files: ['values.yaml=enc'] }, JSON.stringify({ data: encrypted('str'), sops }), [gap('it takes values from')]],
    [{ envs: ['enc'] }, `values.yaml=${encrypted('str')}\nsops_version=3.9.0\n`, [gap('it takes values from')]],
  ])('in a SOPS file under secretGenerator %j is not taken as it is written', async (generator, enc, expected) => {
    const secretGenerator = [{ name: 'db', options: { disableNameSuffixHash: true }, ...generator }];
    const files = { 'apps/kustomization.yaml': { resources: ['web.yaml'], secretGenerator }, 'apps/enc': enc };
    expect(await withRelease({ valuesFrom: [{ kind: 'Secret', name: 'db' }] }, files)).toEqual(expected);
  });

  const MISSING = { substituteFrom: [{ kind: 'Secret', name: 'vars' }] };

  test.each([
    [{ password: '${PASSWORD}', suffix: '-${ENV}' }, ['flux-system/web-${ENV} 1x100m']],
    [{ suffix: '-${ENV:=eu}' }, ['flux-system/web-eu 1x100m']],
    [{ cpu: '${CPU:=1}' }, [gap('it depends on ${CPU}, which may come from Secret vars')]],
    [{ worker: '${WORKER:=false}' }, [WEB, gap('it depends on ${WORKER}')]],
  ])('in a variable of %j gets stand-ins too', async (values, expected) => {
    expect(await withRelease({ values }, {}, MISSING)).toEqual(expected);
  });

  test('is only a variable that an encrypted Secret has a key for', async () => {
    const files = { 'eu/vars.yaml': secret('vars', { PASSWORD: encrypted('str') }, { sops }) };
    const values = { password: '${PASSWORD}', cpu: '${CPU:=2}' };
    expect(await withRelease({ values }, files, MISSING)).toEqual(['flux-system/web 1x2']);
  });

  test('stays unknown through a child Kustomization and a ConfigMap', async () => {
    const values = {
      apiVersion: 'v1',
      kind: 'ConfigMap',
      metadata: { name: 'v' },
      data: { 'values.yaml': '{ cpu: ${CPU:=1} }' },
    };
    const files = {
      ...CHART,
      'eu/root.yaml': flux('Kustomization', 'root', { path: 'children', postBuild: MISSING }),
      'children/apps.yaml': flux('Kustomization', 'apps', {
        path: 'apps',
        postBuild: { substitute: { CPU: '${SIZE}' } },
      }),
      'apps/web.yaml': [release({ valuesFrom: [{ kind: 'ConfigMap', name: 'v' }] }), values],
    };
    expect((await outline(files)).eu).toEqual([gap('it depends on ${SIZE}')]);
  });

  test('in a path, or in a value that the chart checks, is no error', async () => {
    const child = flux('Kustomization', 'child', { path: 'envs/${ENV}' });
    const check = { 'c/templates/check.yaml': '{{ if ne .Values.tier "gold" }}{{ fail "bad tier" }}{{ end }}' };
    expect(await withRelease({ values: { tier: '${TIER}' } }, { ...check, 'apps/child.yaml': child }, MISSING)).toEqual(
      [gap('it depends on ${ENV}'), gap('it does not render with a stand-in for ${TIER}')],
    );
  });

  test.each(['eq .Values.tier "large"', 'eq "large" $.Values.tier', 'eq (.Values.tier | default "x" | lower) "large"'])(
    'is tried with the word in %s',
    async (condition) => {
      const files = { 'c/templates/worker.yaml': `{{ if ${condition} }}\n${yaml(deployment('worker', '8'))}{{ end }}` };
      expect(await withRelease(fromSecret('tier'), files)).toEqual([WEB, gap('it depends on the value tier,')]);
    },
  );

  test('is not taken at its default if the chart allows only a list of words', async () => {
    const check = '{{ if not (has .Values.preset (list "small" "huge")) }}{{ fail "bad preset" }}{{ end }}';
    const values = { preset: '${PRESET:=small}', password: '${PASSWORD:=changeme}' };
    expect(await withRelease({ values }, { 'c/templates/check.yaml': check }, MISSING)).toEqual([
      gap('it does not render with a stand-in for ${PRESET}, which'),
    ]);
  });

  test.each([
    [{ kind: 'ExternalSecret', metadata: { name: 'x' }, spec: { target: { name: 'vars' } } }, true],
    [{ kind: 'SealedSecret', metadata: { name: 'vars' } }, true],
    [{ kind: 'SealedSecret', metadata: { name: 'other' } }, false],
  ])('is in an optional Secret only if %j creates it', async (creator, isUnknown) => {
    const optional = [{ kind: 'Secret', name: 'vars', optional: true }];
    const files = { 'eu/creator.yaml': { apiVersion: 'example.com/v1', ...creator } };
    const postBuild = { substitute: { A: 'b' }, substituteFrom: optional };
    expect([
      await withRelease({ values: { cpu: '${CPU:=100m}' } }, files, postBuild),
      await withRelease({ valuesFrom: optional }, files),
    ]).toEqual(isUnknown ? [[gap('it depends on ${CPU}')], [gap('it takes values from Secret vars')]] : [[WEB], [WEB]]);
  });

  test('does not excuse a template that does not parse', async () => {
    expect(await withRelease(fromSecret('password'), { 'c/templates/x.yaml': '{{ if }}' })).toEqual([
      expect.stringMatching(/^failure: helm: parse error/),
    ]);
  });

  test("matters in a plain manifest's sidecar annotations, but not in the size of a volume", async () => {
    const claim = {
      apiVersion: 'v1',
      kind: 'PersistentVolumeClaim',
      metadata: { name: 'data' },
      spec: { resources: { requests: { storage: '${SIZE}' } } },
    };
    const meshed = deployment('meshed');
    meshed.spec.template.metadata.annotations = { 'sidecar.istio.io/proxyCPU': '${CPU}' };
    const { eu } = await render({
      'eu/apps.yaml': flux('Kustomization', 'apps', { path: 'apps', postBuild: MISSING }),
      'apps/all.yaml': [claim, meshed],
    });
    expect([eu.objects.map(({ value }) => value), eu.problems]).toEqual([[claim], [gap('it depends on ${CPU}')]]);
  });

  describe('under Argo CD', () => {
    const withValues = async (valueFiles, values = { password: encrypted('str'), cpu: '2' }) => {
      const files = {
        ...CHART,
        'c/enc.yaml': { ...values, sops },
        'app.yaml': application('web', { path: 'c', helm: { valueFiles } }),
      };
      return (await outline(files)).prod;
    };

    test.each([
      [['enc.yaml']],
      [['secrets://enc.yaml', 'secrets://?gone.yaml']],
      [['secrets+age-import:///helm-secrets/key.txt?enc.yaml']],
      [['secrets+gpg-import-kubernetes://argocd/keys#key.asc?enc.yaml']],
    ])('is read from %j', async (valueFiles) => {
      expect(await withValues(valueFiles)).toEqual(['shop/web 1x2']);
    });

    test('names the file, and offers no flag for a scheme that needs a plugin', async () => {
      expect(await withValues(['secrets://enc.yaml'], { cpu: encrypted('str') })).toEqual([
        gap('it depends on the value cpu, which is encrypted in c/enc.yaml.'),
      ]);
      expect(await withValues(['s3://bucket/values.yaml'])).toEqual([
        gap('it takes values from s3://, which needs a Helm plugin.'),
      ]);
    });
  });
});
