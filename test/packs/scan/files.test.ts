import { podfit, yaml } from '../../support/cli';
import { container, deployment } from '../../support/pods';
import { scratch } from '../../support/tools';

const large = deployment([container('90/8Gi')], { name: 'large' });
const small = deployment([container('1/2Gi')], { name: 'small' });
const map = { apiVersion: 'v1', kind: 'ConfigMap', metadata: { name: 'map' }, data: {} };
const check = async (files, path = '.') =>
  (await podfit(`check ${path} --format json`, { cwd: scratch(files) })).json();
const linesIn = (text) => text.split('\n').length;

describe('objects that run together', () => {
  test.each([
    ['a ConfigMap after a workload', map, []],
    ['two workloads', small, ['small']],
    ['keys in another order', { kind: 'Service', metadata: { name: 'web' }, apiVersion: 'v1', spec: {} }, []],
  ])('%s are one not-sized, at the line that lacks a ---', async (_, second, names) => {
    const { findings, workloads } = await check({ 'all.yaml': yaml(large) + yaml(second) });
    expect(workloads.map(({ name }) => name)).toEqual(names);
    expect(findings).toMatchObject([
      { rule: 'not-sized', line: linesIn(yaml(large)), message: expect.stringContaining('a --- seems to be missing') },
    ]);
  });

  test("so are a List's items with no dash between them", async () => {
    const text = yaml({ apiVersion: 'v1', kind: 'List', items: [large, map] }).replace(
      '- apiVersion: v1',
      '  apiVersion: v1',
    );
    expect((await check({ 'list.yaml': text })).findings).toMatchObject([
      { message: expect.stringContaining("item's dash") },
    ]);
  });

  test('a line that is pasted twice is not', async () => {
    expect((await check({ 'a.yaml': `kind: Deployment\n${yaml(small)}` })).findings).toEqual([]);
  });

  test('what kubectl drops after an indented object is reported', async () => {
    const { findings, workloads } = await check({ 'a.yaml': yaml(small).replace(/^(?=.)/gm, '  ') + yaml(large) });
    expect([workloads.length, findings]).toMatchObject([1, [{ rule: 'not-sized', line: linesIn(yaml(small)) }]]);
  });
});

describe("other tools' files", () => {
  const others = {
    'application.yml': 'build:\n  name: @project.name@\n',
    'database.yml': 'test:\n<% if ENV["CI"] %>\n  host: db\n<% end %>\n  kind: postgres\n',
    'vars.j2.yml': '{% for host in hosts %}\n- name: {{ host }}\n{% endfor %}\n',
    'compose.yml': 'services:\n  web:\n    image: {{ image }}\n',
    'fixture.json': '{"half": ',
    '._web.yaml': Buffer.from([0, 5, 0x16, 7, 0, 2, 0]),
  };

  test('are passed over in a folder', async () => {
    expect(await check({ ...others, 'web.yaml': yaml(small) })).toMatchObject({
      workloads: [{}],
      findings: [],
      errors: [],
    });
  });

  test('are errors when they are named', async () => {
    expect((await check(others, 'application.yml fixture.json')).errors).toHaveLength(2);
  });

  test.each([
    ['a.yaml', yaml(small).replace('name: small', 'name: @name@')],
    ['a.yaml', `<% if on %>\n${yaml(small)}<% end %>\n`],
    ['a.yaml', 'kind: Deployment\n metadata: {}'],
    ['a.yaml', 'spec:\n  replicas: [2'],
    ['a.yaml', `broken: [\n---\n${yaml(small)}`],
    ['a.json', JSON.stringify(small).slice(0, 30)],
    ['a.yaml', Buffer.from([...yaml(small)].flatMap((character) => [character.charCodeAt(0), 0, 0, 0]))],
    ['kustomization.yaml', 'resources: [a'],
  ])('broken manifest %# stays an error', async (name, content) => {
    expect((await check({ [name]: content })).errors).toMatchObject([{ file: name }]);
  });
});
