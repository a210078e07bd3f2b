import { copyFileSync, existsSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { ToolRunner } from '../../../packs/render/tools/runner';
import { chartFiles, EXACT, packChart, project, template, toYaml, WASTEFUL } from '../../support/charts';
import { yaml } from '../../support/cli';
import { application, describeEachHelm, describeWithRenderers, flux, serve, THIS_SOURCE } from '../../support/render';

const KEY = 'resources.requests.cpu';
const CUT = ['-cpu: 256m', '+cpu: 250m'];
const ADDED = ['+resources:', '+requests:', '+cpu: 250m'];
const resources = WASTEFUL;
const pick = (findings, ...keys) =>
  Object.fromEntries(findings.map((each) => [each.name, keys.map((key) => each[key])]));
const helmRelease = (spec, name = 'web') =>
  flux('HelmRelease', name, { chart: { spec: { chart: 'web', sourceRef: THIS_SOURCE } }, ...spec });
const app = (helm, name = 'web') => ({ [`apps/${name}.yaml`]: application(name, { path: 'web', helm }) });

describeWithRenderers('the Helm value that sets a quantity', () => {
  describeEachHelm(() => {
    test('is found among equal values, however the template reaches it, and is edited', async () => {
      const values = {
        ...Object.fromEntries(['unused', 'plain', 'guarded', 'included', 'shared'].map((key) => [key, { resources }])),
        flat: { cpu: '256m' },
        merged: { resources: { requests: { memory: '512Mi' } } },
        services: { cart: { resources }, shop: { resources: EXACT } },
        jobs: [{ resources: EXACT }, { resources }],
        global: { size: resources },
      };
      const repo = project(
        chartFiles('web', values, {
          '_helpers.tpl': `{{- define "size" }}{{ toYaml .resources }}{{ end }}`,
          'plain.yaml': template('plain', toYaml('.Values.plain.resources')),
          'guarded.yaml': template('guarded', `{{- with .Values.guarded.resources }}\n${toYaml('.')}\n{{- end }}`),
          'included.yaml': template('included', 'resources: {{- include "size" .Values.included | nindent 12 }}'),
          'flat.yaml': template('flat', 'resources:\n  requests:\n    cpu: {{ .Values.flat.cpu }}\n    memory: 512Mi'),
          'merged.yaml': template('merged', toYaml('(merge dict .Values.merged.resources .Values.shared.resources)')),
          'range.yaml': `{{- range $name, $it := .Values.services }}\n---\n${template('{{ $name }}', toYaml('$it.resources'))}{{- end }}`,
          'list.yaml': template('list', toYaml('(index .Values.jobs 1).resources')),
          'global.yaml': template('global', toYaml('.Values.global.size')),
        }),
      );
      const found = await repo.check();
      expect(pick(found, 'key')).toEqual({
        plain: [`plain.${KEY}`],
        guarded: [`guarded.${KEY}`],
        included: [`included.${KEY}`],
        flat: ['flat.cpu'],
        merged: [`shared.${KEY}`],
        cart: [`services.cart.${KEY}`],
        list: [`jobs[1].${KEY}`],
        global: ['global.size.requests.cpu'],
      });
      for (const { at, skip, message, key } of found)
        expect([at, skip, message]).toEqual(['web/values.yaml: cpu: 256m', undefined, expect.stringContaining(key)]);
      expect((await repo.fix()).stderr).toContain('Edited 8 workloads in 1 file');
      expect([await repo.check(), repo.changes()]).toEqual([[], { 'web/values.yaml': found.flatMap(() => CUT) }]);
    });

    test('is found under each alias of a subchart, in an archive, and under global', async () => {
      const named = { 'web.yaml': template('{{ .Chart.Name }}') };
      const archive = packChart(chartFiles('packed', { resources }, named), 'packed');
      const local = (alias) => ({ name: 'db', version: '1.0.0', repository: 'file://../db', alias });
      const remote = (each) => ({ name: each, version: '1.0.0', repository: 'https://charts.example.test' });
      const dependencies = [local('first'), local('second'), remote('packed'), remote('unpacked')];
      const repo = project(
        {
          ...chartFiles('shop', { second: { resources: EXACT }, global: { size: resources } }, {}, { dependencies }),
          ...chartFiles('db', { resources }, named),
          ...chartFiles('shop/charts/unpacked', { resources }, named),
          ...chartFiles('shop/charts/own', { resources }, named),
          ...chartFiles('shop/charts/wide', {}, { 'web.yaml': template('wide', toYaml('.Values.global.size')) }),
        },
        { prepare: (cwd) => copyFileSync(archive, join(cwd, 'shop/charts/packed-1.0.0.tgz')) },
      );
      expect(pick(await repo.check(), 'key', 'at')).toEqual({
        first: [`first.${KEY}`, 'db/values.yaml: cpu: 256m'],
        packed: [`packed.${KEY}`, 'shop/values.yaml: second:'],
        unpacked: [`unpacked.${KEY}`, 'shop/charts/unpacked/values.yaml: cpu: 256m'],
        own: [`own.${KEY}`, 'shop/charts/own/values.yaml: cpu: 256m'],
        wide: ['global.size.requests.cpu', 'shop/values.yaml: cpu: 256m'],
      });
      await repo.fix();
      expect([await repo.check(), Object.keys(repo.changes())]).toEqual([
        [],
        ['shop/charts/own/values.yaml', 'shop/values.yaml'],
      ]);
    });

    test('is filled in where it is empty, together with the defaults that it replaces', async () => {
      const preset = `{{- if .Values.db.resources }}\n${toYaml('.Values.db.resources')}\n{{- else }}\n${yaml({ resources })}{{- end }}`;
      const repo = project(
        chartFiles('web', '# Ours\nresources: {}\ndb:\n  resources: {}\n', {
          'web.yaml': template('web'),
          'db.yaml': template('db', preset),
        }),
      );
      expect(pick(await repo.check(), 'rule', 'key', 'at')).toEqual({
        web: ['missing-resources', 'resources', 'web/values.yaml: resources: {}'],
        db: ['flavor-waste', `db.${KEY}`, 'web/values.yaml: resources: {}'],
      });
      await repo.fix('.', 'flavor-waste,missing-resources');
      expect(repo.read('web/values.yaml')).toBe(`# Ours\n${yaml({ resources: EXACT, db: { resources: EXACT } })}`);
    });
  });

  test('is not claimed, nor marked, where podfit cannot tell or the edit would do more', async () => {
    const requests = (cpu, more = '') => `resources:\n  requests:\n    cpu: ${cpu}\n    memory: 512Mi${more}`;
    const repo = project(
      chartFiles(
        'web',
        { resources, cpuMillis: 256, half: 128, env: { cpu: '256m' }, both: resources },
        {
          'literal.yaml': template('literal', requests('256m')),
          'unit.yaml': template('unit', requests('{{ .Values.cpuMillis }}m')),
          'product.yaml': template('product', requests('{{ mul .Values.half 2 }}m')),
          'env.yaml': template('env', requests('{{ .Values.env.cpu }}', '\nargs: ["--cpu={{ .Values.env.cpu }}"]')),
          'one.yaml': template('one', toYaml('.Values.both')),
          'two.yaml':
            template('two', `${toYaml('.Values.both')}`) +
            `        - { name: log, image: log, resources: { requests: { cpu: 244m } } }\n`,
        },
      ),
    );
    const found = await repo.check();
    expect(pick(found, 'key', 'at', 'skip')).toEqual({
      literal: [undefined, 'web/templates/literal.yaml: cpu: 256m', expect.stringContaining('the template states it')],
      unit: ['cpuMillis', 'web/values.yaml: cpuMillis: 256', 'the chart computes it from the value cpuMillis'],
      product: [
        undefined,
        expect.stringContaining('product.yaml: cpu: {{ mul'),
        expect.stringContaining('cannot tell'),
      ],
      env: ['env.cpu', 'web/values.yaml: cpu: 256m', expect.stringContaining('also sets another of its fields')],
      one: ['both.requests.cpu', 'web/values.yaml: cpu: 256m', expect.stringContaining('also sets Deployment two')],
    });
    expect(pick(found, 'message').product[0]).toContain('podfit cannot tell which Helm value sets the quantity.');
    const { stderr } = await repo.fix();
    for (const { name, skip } of found)
      expect(stderr).toContain(`${name} keeps its flavor-waste: ${skip}. By hand, cut`);
    expect(stderr).toContain('In the Helm values, set both.requests.cpu to 250m.');
    expect(repo.changes()).toEqual({});
  });

  test('costs one more render only for a finding that the template does not explain', async () => {
    const included = { 'web.yaml': template('web', toYaml('(.Values.resources | default dict)')) };
    const repo = project({
      ...chartFiles('plain', { resources }),
      ...chartFiles('fine', { resources: EXACT }, included),
      ...chartFiles('included', { resources }, included),
    });
    const execute = jest.spyOn(ToolRunner.prototype, 'execute');
    expect((await repo.check()).map(({ key }) => key)).toEqual([KEY, KEY]);
    expect(execute.mock.calls.filter(([{ args }]) => args[0] === 'template')).toHaveLength(4);
    execute.mockRestore();
  });

  const web = chartFiles('web', { resources: EXACT });
  const inBlock = `${yaml(application('web', { path: 'web', helm: { values: 'TEXT' } })).replace('TEXT', '|\n        # Ours\n        resources:\n          requests:\n            cpu: 256m')}`;
  test.each([
    [
      'the last values file',
      'web/b.yaml',
      { ...app({ valueFiles: ['a.yaml', 'b.yaml'] }), 'web/a.yaml': { resources }, 'web/b.yaml': { resources } },
    ],
    ['valuesObject', 'apps/web.yaml', app({ valuesObject: { resources } })],
    ['the text of values', 'apps/web.yaml', { 'apps/web.yaml': inBlock }],
    ['a HelmRelease', 'clusters/prod/web.yaml', { 'clusters/prod/web.yaml': helmRelease({ values: { resources } }) }],
    ['the setting targets', 'podfit.yaml', { 'podfit.yaml': { targets: [{ path: 'web', values: [{ resources }] }] } }],
    [
      "a kustomization's valuesInline",
      'k/kustomization.yaml',
      {
        'k/kustomization.yaml': {
          helmGlobals: { chartHome: '..' },
          helmCharts: [{ name: 'web', valuesInline: { resources } }],
        },
      },
    ],
    [
      'a patch of a HelmRelease',
      'prod/size.yaml',
      {
        'base/kustomization.yaml': { resources: ['web.yaml'] },
        'base/web.yaml': helmRelease({ values: { resources: EXACT } }),
        'prod/kustomization.yaml': { resources: ['../base'], patches: [{ path: 'size.yaml' }] },
        'prod/size.yaml': flux('HelmRelease', 'web', { values: { resources } }),
      },
    ],
  ])('is found and edited in %s', async (_, file, files) => {
    const repo = project({ ...web, ...files });
    expect((await repo.check()).map(({ key, at, skip }) => [key, at, skip])).toEqual([
      [KEY, `${file}: cpu: 256m`, undefined],
    ]);
    const [row] = (await repo.fix('. --format json')).json().workloads;
    expect(repo.changes()).toEqual({ [file]: CUT });
    expect([row.flavor.cpu, row.mended.helmValues, row.edits.map(({ value }) => value)]).toEqual([
      0.25,
      [{ file, key: KEY, value: '250m' }],
      ['250m'],
    ]);
  });

  test.each([
    ['valuesObject', 'valuesObject:'],
    ['values', 'values: |'],
  ])('is found and edited in a chart that writes the Application, through %s', async (_, opening) => {
    const text = yaml(application('NAME', { path: 'web', helm: 'HELM' }))
      .replace('NAME', '{{ .name }}')
      .replace('HELM', `\n      ${opening} {{- toYaml .values | nindent 8 }}`);
    const apps = [EXACT, resources].map((each, index) => ({ name: `app-${index}`, values: { resources: each } }));
    const repo = project({
      ...web,
      ...chartFiles('root', { apps }, { 'apps.yaml': `{{- range .Values.apps }}\n---\n${text}{{- end }}` }),
    });
    expect(pick(await repo.check(), 'key', 'at')).toEqual({ 'app-1': [KEY, 'root/values.yaml: cpu: 256m'] });
    await repo.fix();
    expect(repo.changes()).toEqual({ 'root/values.yaml': CUT });
  });

  test('is named but not edited under valuesFrom', async () => {
    const metadata = { name: 'size', namespace: 'flux-system' };
    const configMap = { apiVersion: 'v1', kind: 'ConfigMap', metadata, data: { 'values.yaml': yaml({ resources }) } };
    const release = helmRelease({ valuesFrom: [{ kind: 'ConfigMap', name: 'size' }] });
    expect(await project({ ...web, 'clusters/prod/web.yaml': [configMap, release] }).check()).toMatchObject([
      { key: KEY, at: 'clusters/prod/web.yaml: valuesFrom:', skip: expect.stringContaining('under valuesFrom') },
    ]);
  });

  test('keeps its type: a parameter and a string stay strings, and a number a number', async () => {
    const size = (cpu) => ({ resources: { requests: { cpu, memory: '4Gi' } } });
    const repo = project({
      ...chartFiles('web', size('4')),
      ...app({ parameters: [{ name: KEY, value: '4010m' }] }, 'parameter'),
      ...app({ valuesObject: size('4010m') }, 'text'),
      ...app({ valuesObject: size(4.01) }, 'number'),
    });
    await repo.fix();
    expect(repo.changes()).toEqual({
      'apps/parameter.yaml': ['-value: 4010m', '+value: "4"'],
      'apps/text.yaml': ['-cpu: 4010m', '+cpu: "4"'],
      'apps/number.yaml': ['-cpu: 4.01', '+cpu: 4'],
    });
  });

  describe('that several releases share', () => {
    const shared = chartFiles('web', { resources });

    test("is overridden in each release's own values, if it is the chart's default", async () => {
      const repo = project({
        ...shared,
        ...app(undefined, 'bare'),
        ...app({ valueFiles: ['empty.yaml'] }, 'empty'),
        'web/empty.yaml': '# Nothing yet\n',
        ...app({ valueFiles: ['prod.yaml'] }, 'file'),
        'web/prod.yaml': { replicas: 2 },
        ...app({ valuesObject: { resources: EXACT } }, 'fine'),
        'clusters/prod/web.yaml': helmRelease({}),
      });
      expect(new Set((await repo.check()).map(({ at }) => at))).toEqual(new Set(['web/values.yaml: cpu: 256m']));
      expect((await repo.fix()).stderr).toContain('Edited 4 workloads in 4 files');
      expect(repo.changes()).toEqual({
        'apps/bare.yaml': ['+helm:', '+valuesObject:', ...ADDED],
        'web/empty.yaml': ADDED,
        'web/prod.yaml': ADDED,
        'clusters/prod/web.yaml': ['+values:', ...ADDED],
      });
    });

    const common = (name) => app({ valueFiles: ['common.yaml'] }, name);
    const withCommon = { ...web, 'web/common.yaml': { resources }, ...common('a'), ...common('b') };

    test('is edited in a values file, if all need the same', async () => {
      const repo = project(withCommon);
      await repo.fix();
      expect(repo.changes()).toEqual({ 'web/common.yaml': CUT });
    });

    test('stays for a release that was not asked for', async () => {
      const repo = project(withCommon);
      await repo.fix('apps/a.yaml');
      expect(repo.changes()).toEqual({ 'apps/a.yaml': ['+valuesObject:', ...ADDED] });
    });

    test('stays for a release whose chart was not fetched', async () => {
      const remote = {
        repoURL: 'https://charts.example.test',
        chart: 'db',
        helm: { valueFiles: ['$own/web/common.yaml'] },
      };
      const repo = project({ ...withCommon, 'apps/b.yaml': application('b', [remote, { ref: 'own' }]) });
      await repo.fix();
      expect(repo.changes()).toEqual({ 'apps/a.yaml': ['+valuesObject:', ...ADDED] });
    });

    test('is edited in the file that --values names', async () => {
      const repo = project({ ...shared, 'prod.yaml': { resources } }, { flags: '--values prod.yaml' });
      expect((await repo.check('web')).map(({ at }) => at)).toEqual(['prod.yaml: cpu: 256m']);
      await repo.fix('web');
      expect(repo.changes()).toEqual({ 'prod.yaml': CUT });
    });

    test('is edited in the chart, if the chart is what was asked for', async () => {
      const repo = project({ ...shared, ...app(undefined, 'a'), ...app(undefined, 'b') });
      await repo.fix('web');
      expect(repo.changes()).toEqual({ 'web/values.yaml': CUT });
    });
  });

  test("is added to the release where it is a remote chart's default", async () => {
    const included = { 'web.yaml': template('{{ .Release.Name }}', toYaml('(.Values.resources | default dict)')) };
    const folder = dirname(packChart(chartFiles('web', { resources }, included), 'web'));
    const site = await serve(({ url }) =>
      existsSync(join(folder, url)) ? readFileSync(join(folder, url)) : undefined,
    );
    const source = {
      repoURL: site.url,
      chart: 'web',
      targetRevision: '1.0.0',
      helm: { valuesObject: { replicas: 2 } },
    };
    const repo = project({ 'app.yaml': application('web', source) }, { flags: `--allow-remote ${site.url}` });
    expect(await repo.check()).toMatchObject([
      { at: 'app.yaml: valuesObject:', key: KEY, message: expect.stringContaining("the chart's default") },
    ]);
    await repo.fix();
    expect([repo.changes(), await repo.check()]).toEqual([{ 'app.yaml': ADDED }, []]);
  });

  test("is edited beside a chart's random values, which hide no other change", async () => {
    const rolling = (name, more) => template(name, toYaml(`.Values.${name}`), `{ roll: "x{{ randAlpha 9 }}"${more} }`);
    const repo = project(
      chartFiles(
        'web',
        { safe: resources, summed: resources },
        {
          'safe.yaml': rolling('safe', ''),
          'summed.yaml': rolling('summed', ', sum: "{{ toJson .Values.summed | sha256sum }}"'),
          'key.yaml':
            'apiVersion: v1\nkind: Secret\nmetadata: { name: key }\nstringData: { key: x{{ randAlpha 20 }} }\n',
        },
      ),
    );
    const { stderr } = await repo.fix();
    expect(stderr).toContain('summed keeps its flavor-waste: web would override the edit, or change in more than it');
    expect(repo.read('web/values.yaml')).toBe(yaml({ safe: EXACT, summed: resources }));
  });
});
