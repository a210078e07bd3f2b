import { symlinkSync, truncateSync } from 'node:fs';
import { join } from 'node:path';
import { podfit, spawnPodfit, yaml } from '../../../support/cli';
import { container, deployment, pod } from '../../../support/pods';
import { scratch, describeWithBuild } from '../../../support/tools';

const fine = deployment([container('1/2Gi')]);
const large = deployment([container('33/96Gi')], { name: 'large' });
const warned = deployment([container('1')], { name: 'warned' });
const checkFolder = (files, flags = '') => podfit(`check . --format json ${flags}`, { cwd: scratch(files) });

test('text has the table, the total, and each finding at the line of its field', async () => {
  const { status, stdout } = await podfit('check shop.yaml');
  expect(status).toBe(1);
  expect(stdout).toMatch(/^Deployment shop\/web +6 vCPU \/ 14 GiB +8 vCPU \/ 16 GiB +3 +upgraded$/m);
  expect(stdout).toContain('Total billed: 32 vCPU / 62 GiB in 5 pods (1 workload not counted)');
  expect(stdout).toContain('shop.yaml:34: error large-instance-opt-in: shop/checkout is refused at this size\n');
  expect(stdout).not.toContain('\u001b');
  expect((await podfit('check shop.yaml --verbose')).stdout).toContain('shop.yaml:9: info flavor-upgrade');
});

test('--fail-on warning makes a warning fail', async () => {
  expect(
    await Promise.all(
      ['', '--fail-on warning'].map(async (flag) => (await podfit(`check - ${flag}`, { input: yaml(warned) })).status),
    ),
  ).toEqual([0, 1]);
});

test('folders, JSON, Lists and standard input give the same workloads', async () => {
  const list = { apiVersion: 'v1', kind: 'List', items: [fine, large] };
  const runs = [
    await checkFolder({
      'a/one.yml': yaml(fine),
      'b/two.JSON': large,
      'notes.txt': yaml(warned),
      'node_modules/x.yaml': yaml(warned),
    }),
    await checkFolder({ 'list.yaml': yaml(list) }),
    await podfit('check --format json', { input: JSON.stringify(list) }),
    await podfit('check - --format json', {
      input: Buffer.from(`\ufeff${yaml(fine, large)}`.replaceAll('\n', '\r\n'), 'utf16le'),
    }),
  ];
  for (const run of runs)
    expect([run.status, run.json().workloads.map(({ name }) => name)]).toEqual([1, ['web', 'large']]);
});

test('an item of a List has its own line, and paths from itself', async () => {
  const text = yaml({ apiVersion: 'v1', kind: 'List', items: [fine, large] });
  const [, { line, findings }] = (await checkFolder({ 'list.yaml': text })).json().workloads;
  const lines = text.split('\n');
  expect([lines[line + 2].trim(), lines[findings[0].line - 1].trim()]).toEqual(['name: large', "cpu: '33'"]);
  expect(findings[0].path).toBe('spec.template.spec.containers[0].resources.requests.cpu');
});

test("a repository's other files are no error, and a folder with no workloads says so", async () => {
  const files = {
    'values.yaml': 'kind: Deployment\nresources:\n  limits: {cpu: 99}\nalert: "{{ $labels.pod }}"',
    'kustomization.yaml': 'apiVersion: kustomize.config.k8s.io/v1beta1\nkind: Kustomization\nresources: [web.yaml]',
    'patch.json': [{ op: 'replace', path: '/spec/replicas', value: 2 }],
    'app.yaml': 'apiVersion: argoproj.io/v1alpha1\nkind: Application\nspec: {project: default}',
    '.github/workflows/ci.yml': 'on: push\njobs:\n  a:\n    if: ${{ always() }}',
    '.gitlab-ci.yml': 'job:\n  script: !reference [.setup, script]',
    'tsconfig.json': '{\n  // strict\n  "strict": true,\n}',
    '.vscode/tasks.json': '{\n  // build\n  "tasks": [{ "group": { "kind": "build" } }]\n}',
    'azure.json': '{\n  // storage\n  "apiVersion": "2023-01-01",\n  "kind": "StorageV2"\n}',
    'empty.yaml': '',
  };
  expect(await podfit('check .', { cwd: scratch(files) })).toMatchObject({
    status: 0,
    stdout: expect.stringMatching(
      /^No workloads were found\.\n[^]*0 errors, 0 warnings\.\nNothing was sized: 1 of 2 .*\n$/,
    ),
  });
});

describe('what has to be rendered first', () => {
  const files = {
    'overlays/prod/kustomization.yaml':
      'patches:\n  - path: patches/size.yaml\n  - patch: |\n      - {op: remove, path: /spec/template/spec/containers/0/resources}\npatchesStrategicMerge: [old.yaml]',
    'overlays/prod/patches/size.yaml': yaml(deployment([container()])),
    'overlays/prod/old.yaml': yaml(large),
    'my chart/Chart.yaml': 'name: web',
    'my chart/templates/web.yaml': yaml(deployment([container('1/2Gi', '', { image: '{{ .Values.image }}' })])),
    'loose.yaml': 'kind: Pod\n{{- if .Values.on }}\nspec: {}\n{{- end }}',
  };

  test('is reported as not sized, with the command that renders it', async () => {
    const run = await checkFolder(files);
    expect(run).toMatchObject({ status: 0 });
    expect(run.json()).toMatchObject({ workloads: [], errors: [] });
    expect(run.json().findings.map(({ rule, file, message }) => [rule, file, message.split('with: ')[1]])).toEqual([
      ['not-sized', 'loose.yaml', undefined],
      ['not-sized', 'my chart/Chart.yaml', "helm template 'my chart' | podfit check -"],
      ['not-sized', 'overlays/prod/kustomization.yaml', 'kubectl kustomize overlays/prod | podfit check -'],
    ]);
  });

  test.each([
    ['a template', 'kind: Service\nmetadata:\n  name: {{ .Release.Name }}', 1, ['not-sized']],
    ["another tool's template", 'kind: Service\nmetadata:\n  name: {{ name }}', 1, ['not-sized']],
    ['an unquoted alert text', 'kind: ConfigMap\ndata:\n  summary: {{ $labels.pod }} is down', 2, []],
    ['a typo beside an action in a text', 'data:\n  a: |\n    {{ .Labels.x }}\n  b: "a" is down', 2, []],
  ])('%s hides no refusal in the same file', async (_, part, status, rules) => {
    const run = await checkFolder({ 'all.yaml': `${yaml(large)}---\n${part}\n` });
    const { workloads, findings } = run.json();
    expect([run.status, workloads[0].outcome, findings.map(({ rule }) => rule)]).toEqual([status, 'refused', rules]);
  });

  test.each([
    ['charts', 'helmCharts: [{name: redis}]', {}, ['kubectl kustomize --enable-helm .']],
    ['replicas', 'replicas: [{name: web, count: 50}]', {}, []],
    [
      'replicas, under a budget',
      'replicas: [{name: web, count: 50}]',
      { budget: { cpu: 9 } },
      ['the budget is not confirmed'],
    ],
    [
      "Flux's patch of resources",
      'apiVersion: kustomize.toolkit.fluxcd.io/v1\nkind: Kustomization\nspec: {patches: [{patch: resources}]}',
      {},
      ['flux build'],
    ],
  ])('a kustomization with %s', async (_, text, settings, phrases) => {
    const { findings } = (await checkFolder({ 'kustomization.yaml': text, 'podfit.yaml': settings })).json();
    expect(findings.map(({ message }) => message)).toEqual(phrases.map((words) => expect.stringContaining(words)));
  });

  test('can be exempted by its path', async () => {
    const settings = {
      exemptions: [{ rule: 'not-sized', workload: 'default/*templates*', reason: 'Checked once rendered' }],
    };
    const { findings } = (await checkFolder({ ...files, 'podfit.yaml': settings })).json();
    expect(findings.filter(({ exemption }) => exemption).map(({ file }) => file)).toEqual(['my chart/Chart.yaml']);
  });

  test('also when it is named alone', async () => {
    expect((await podfit('check overlays/prod/patches/size.yaml', { cwd: scratch(files) })).stdout).toContain(
      'warning not-sized',
    );
  });

  test('a templated figure gives a template away, unless it is in the text of a ConfigMap', async () => {
    const line = 'cpu: "{{ .Values.cpu }}"';
    const injector = yaml(
      { apiVersion: 'v1', kind: 'ConfigMap', data: { template: `{{ if .on }}\n${line}\n` } },
      large,
    );
    const texts = [yaml(deployment([container('{{ .Values.cpu }}')])), injector, `${injector}\t- x`];
    expect(await Promise.all(texts.map(async (input) => (await podfit('check -', { input })).status))).toEqual([
      0, 1, 2,
    ]);
  });

  test('but a manifest that holds {{ in a string is judged, and is an error when broken', async () => {
    const text = yaml(pod([container('33/96Gi')], { annotations: { summary: 'Pod {{ $labels.pod }} is down' } }));
    expect([
      (await checkFolder({ 'a.yaml': text })).status,
      (await checkFolder({ 'a.yaml': `${text}\t- x` })).status,
    ]).toEqual([1, 2]);
  });
});

test('one broken file is named with line and cause, and hides nothing else', async () => {
  const run = await checkFolder({ 'a.yaml': 'kind: Secret\ndata:\n  key: "hunter2\n', 'b.yaml': yaml(large) });
  expect(run.status).toBe(2);
  expect(run.json()).toMatchObject({ errors: [{ file: 'a.yaml', line: 3 }], workloads: [{ name: 'large' }] });
  expect(run.stdout + run.stderr).not.toContain('hunter2');
});

test('with no path and nothing piped in, it does not pass', async () => {
  expect([(await podfit('check', { input: '' })).status, (await podfit('check -', { input: '' })).status]).toEqual([
    2, 2,
  ]);
});

test('a path that does not exist is exit 2', async () => {
  expect(await podfit('check nowhere shop.yaml')).toMatchObject({
    status: 2,
    stdout: expect.stringContaining('nowhere: error: There is no such file'),
  });
});

test('symlink loops end, and a file that is reached twice counts once', async () => {
  const cwd = scratch({ 'a/web.yaml': yaml(fine) });
  for (const [target, link] of [
    ['..', 'a/up'],
    ['web.yaml', 'a/again.yaml'],
    ['self.yaml', 'self.yaml'],
  ])
    symlinkSync(target, join(cwd, link));
  expect((await podfit('check . a --format json', { cwd })).json()).toMatchObject({
    workloads: [{ name: 'web' }],
    errors: [],
  });
});

describeWithBuild('past a limit it refuses clearly, also under a memory cap', () => {
  const refusal = (cwd) => {
    const run = spawnPodfit('check . --format json', { cwd, nodeFlags: ['--max-old-space-size=96'] });
    return [run.status, run.json().errors[0].message];
  };

  test('alias expansion', async () => {
    const levels = Array.from(
      { length: 30 },
      (_, level) => `l${level + 1}: &l${level + 1} {kind: List, items: [*l${level}, *l${level}]}`,
    );
    expect(refusal(scratch({ 'a.yaml': ['l0: &l0 {}', ...levels, '<<: *l30'].join('\n') }))).toEqual([
      2,
      expect.stringContaining('Aliases expand'),
    ]);
  });

  test('file size', async () => {
    const cwd = scratch({ 'a.yaml': '' });
    truncateSync(join(cwd, 'a.yaml'), 300 * 2 ** 20);
    expect(refusal(cwd)).toEqual([2, expect.stringContaining('larger than the limit of 256 MiB')]);
  });

  test.each(
    [
      ['a.yaml', `kind: List\nitems: [${'a,'.repeat(4e6)}]`],
      ['a.json', `{"kind": "List", "items": [${'{},'.repeat(4e6)}{}]}`],
    ].map(([name, text]) => ({ name, text })),
  )('a document in $name that would fill the heap', async ({ name, text }) => {
    expect(refusal(scratch({ [name]: text }))).toEqual([2, expect.stringContaining('--max-old-space-size')]);
  });
});

describe('settings', () => {
  const files = {
    'podfit.yaml': 'rules:\n  partial-resources: off\nkubernetesVersion: 1.33\n',
    'strict.yaml': 'rules: {partial-resources: error}',
    'sub/a.yaml': yaml(warned),
  };

  test('podfit.yaml is found upward, and --config replaces it', async () => {
    const cwd = join(scratch(files), 'sub');
    expect((await podfit('check a.yaml --fail-on warning', { cwd })).status).toBe(0);
    expect((await podfit('check a.yaml --config ../strict.yaml', { cwd })).status).toBe(1);
  });

  test('flags win over the file', async () => {
    const input = yaml(pod([container('', '2/4Gi'), container('', '2/4Gi')], { resources: { limits: { cpu: 8 } } }));
    const need = async (flags) =>
      (await podfit(`check - --format json ${flags}`, { cwd: scratch(files), input })).json().workloads[0].need
        .cpuMillis;
    expect(await Promise.all(['', '--kubernetes 1.34', '--feature-gates PodLevelResources=true'].map(need))).toEqual([
      4000, 8000, 8000,
    ]);
  });

  test.each([
    [
      'scope: all\nexemptions:\n  - rule: budgets\n    workload: a/b\n    reason: x\n',
      'podfit.yaml:3: The setting exemptions[0].rule is "budgets", which is not a known rule. Did you mean "budget"?',
    ],
    ['scope: all\nscope: all\n', 'podfit.yaml:2: duplicated mapping key'],
    ['- scope\n', 'podfit.yaml:1: The settings must be a map'],
  ])('%j is exit 2, with its place', async (text, words) => {
    expect(await podfit('check .', { cwd: scratch({ 'podfit.yaml': text }) })).toMatchObject({
      status: 2,
      stderr: expect.stringContaining(words),
    });
  });
});
