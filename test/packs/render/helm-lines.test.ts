import { TemplateOutline } from '../../../packs/render/helm/lines';

const HEAD = 'kind: Pod\nspec:\n  containers:\n';
const resources = { requests: { cpu: '1' } };

/** The line of the last container's CPU request, counted from that of the first container. */
function getLine(body, names = ['app'], head = HEAD) {
  const pod = { kind: 'Pod', spec: { containers: names.map((name) => ({ name, resources })) } };
  const path = ['spec', 'containers', names.length - 1, 'resources', 'requests', 'cpu'];
  const line = new TemplateOutline(head + body.join('\n')).findLine(pod, path);
  return line && line - head.split('\n').length + 1;
}

const item = (name) => [`  - name: ${name}`, '    resources:', '      requests:', '        cpu: {{ .cpu }}'];

test.each([
  ['a field that is written out', item('app'), ['app'], 4],
  ['a container by its name', [...item('app'), ...item('"log"')], ['log', 'app'], 4],
  ['the one container whose name is computed', [...item('log'), ...item('{{ .name }}')], ['log', 'app'], 8],
  ['a block of values', ['  - name: app', '    resources:', '      {{- toYaml .r | nindent 6 }}'], ['app'], 2],
  ['a comment', ['{{- /* old', ...item('app'), '*/ -}}', ...item('app')], ['app'], 10],
  ['a field in two branches', [...item('app'), '{{ else }}', '        cpu: 2'], ['app'], 3],
  ['no container from an include', [...item('{{ .name }}'), '{{ include "log" . }}'], ['app', 'log'], undefined],
  ['no resources from an include', ['  - name: app', '{{ include "resources" . }}'], ['app'], undefined],
  ['no guess between two documents', [...item('app'), '---', HEAD, ...item('app')], ['app'], undefined],
])('a line in a template: %s', (_, body, names, expected) => {
  expect(getLine(body, names)).toBe(expected);
});

test('a line in a template is in the document of its kind', () => {
  expect(getLine(item('app'), ['app'], `kind: Service\nspec:\n  ports: []\n---\n${HEAD}`)).toBe(4);
});
