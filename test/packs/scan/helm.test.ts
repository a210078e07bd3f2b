import { podfit, yaml } from '../../support/cli';
import { paste } from '../../support/pasted';
import { autoscaler, container, deployment } from '../../support/pods';
import { describeWithHelm, scratch } from '../../support/tools';

const chart = (name, rest = {}) => ({ apiVersion: 'v2', name, version: '1.0.0', ...rest });
const workload = (name) => yaml(deployment([container('1/2Gi')], { name: `{{ .Release.Name }}-${name}` }));
const service = `{{- /* kind: Pod */ -}}
{{- if .Values.on }}
{{- $name := .Release.Name }}
---
apiVersion: v1
kind: Service
metadata:
  name: {{ $name }}
  labels:
{{ toYaml .Values.labels | indent 4 }}
{{- end }}`;
const findingsIn = async (cwd, path = '.') =>
  (await podfit(['check', path, '--format', 'json'], { cwd })).json().findings;
const check = (files) => findingsIn(scratch({ 'app/Chart.yaml': chart('app'), ...files }));

test.each([
  ['no workload', service, {}, 0],
  ['a workload after another object', `${service}\n---\n${workload('a')}`, {}, 1],
  ['a kind from the values', 'kind: {{ .Values.kind }}', {}, 1],
  ['objects from a helper', '{{ include "common.all" . }}', {}, 1],
  ['objects from the values', '{{- range .Values.extra }}\n---\n{{ toYaml . }}\n{{- end }}', {}, 1],
  ['an autoscaler', yaml(autoscaler('{{ .Release.Name }}', 1, 3)), {}, 0],
  [
    'a custom kind',
    'kind: Worker # {{ 1 }}',
    { customKinds: [{ group: 'a.io', kind: 'Worker', template: 'spec' }] },
    1,
  ],
])('a chart with %s', async (_, template, settings, count) => {
  expect(await check({ 'app/templates/a.yaml': template, 'podfit.yaml': settings })).toHaveLength(count);
});

test('a library chart, which Helm does not render, gives no finding', async () => {
  expect(
    await check({ 'app/Chart.yaml': chart('app', { type: 'library' }), 'app/templates/a.yaml': workload('a') }),
  ).toEqual([]);
});

test.each([
  [['default/*templates*'], 'info'],
  [['default/*templates*a.yaml', 'default/*templates*b.yaml'], 'info'],
  [['default/app*Chart.yaml'], 'info'],
  [['default/*templates*b.yaml'], 'warning'],
])('with exemptions for %j the chart has the level %s', async (patterns, level) => {
  const exemptions = patterns.map((workload) => ({ rule: 'not-sized', workload, reason: 'Checked once rendered' }));
  const files = { 'app/templates/a.yaml': workload('a'), 'app/templates/b.yaml': workload('b') };
  expect(await check({ ...files, 'app/templates/c.yaml': service, 'podfit.yaml': { exemptions } })).toMatchObject([
    { level },
  ]);
});

describeWithHelm('a chart is one finding, whose command works when pasted', () => {
  const many = Object.fromEntries([...Array(21).keys()].map((n) => [`my app/templates/${n}.yaml`, workload(n)]));
  const sub = (folder) => ({ [`${folder}/Chart.yaml`]: chart('sub'), [`${folder}/templates/a.yaml`]: workload('sub') });
  const dependencies = [{ name: 'sub', version: '1.0.0', repository: 'file://../sub' }];
  test.each([
    ['21 templates', many, 21],
    ['a subchart', { ...many, ...sub('my app/charts/sub') }, 22],
    ['a dependency to fetch', { ...sub('sub'), 'my app/Chart.yaml': chart('app', { dependencies }) }, 1],
  ])('%s', async (_, files, count) => {
    const cwd = scratch({ 'my app/Chart.yaml': chart('app'), ...files });
    const findings = await findingsIn(cwd, 'my app');
    expect(findings).toMatchObject([{ rule: 'not-sized', file: 'my app/Chart.yaml' }]);
    expect(paste(findings[0], cwd).workloads).toHaveLength(count);
  });
});
