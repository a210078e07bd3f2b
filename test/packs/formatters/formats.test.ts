import { DOMParser } from '@xmldom/xmldom';
import { podfit, yaml } from '../../support/cli';
import { container, deployment } from '../../support/pods';
import { sarifFaults } from '../../support/sarif';
import { scratch } from '../../support/tools';

const ODD_NAME = 'a|<b>&"[x](y)`@team%\n::error::z\u001b[31m\u009b\u202e';
const cwd = scratch({
  'my app,1.yaml': yaml(
    deployment([container('33/96Gi')], { name: ODD_NAME }),
    deployment([container('6/14Gi')], { name: 'ml' }),
  ),
  'broken.yaml': 'apiVersion: v1\nkind: [',
  'podfit.yaml':
    'budget: {cpu: 1}\nmaxFlavor: {cpu: 4}\nexemptions: [{rule: flavor-cap, workload: shop/ml, reason: Agreed}]',
});
const output = async (format) => (await podfit(['check', '.', '--format', format], { cwd })).stdout;

test.each(['text', 'json', 'sarif', 'github', 'markdown', 'junit'])(
  'in %s a name stays text, and the exemption and the broken file show',
  async (format) => {
    const text = await output(format);
    expect(text.replaceAll('\n', '')).not.toMatch(/[\p{Cc}\u202e]/u);
    expect(text).not.toMatch(/^::error::z/m);
    expect(text).toContain('Agreed');
    expect(text).toContain('broken.yaml');
  },
);

test('JSON gives the name back as it was', async () => {
  expect(JSON.parse(await output('json')).workloads[0].name).toBe(ODD_NAME);
});

test('SARIF is valid against the 2.1.0 schema, and every result has a location', async () => {
  const log = JSON.parse(await output('sarif'));
  expect(sarifFaults(log)).toEqual([]);
  expect(sarifFaults({ ...log, runs: [{ ...log.runs[0], results: [{ level: 'fatal' }] }] })).not.toEqual([]);
  const locations = log.runs[0].results.map(
    ({ ruleId, locations: [{ physicalLocation: at }] }) =>
      `${ruleId} ${at.artifactLocation.uri}:${at.region.startLine}`,
  );
  expect(locations).toEqual(
    expect.arrayContaining(['large-instance-opt-in my%20app%2C1.yaml:21', 'budget podfit.yaml:1']),
  );
  expect(log.runs[0].invocations[0].executionSuccessful).toBe(false);
});

test('GitHub annotations escape their properties and their text', async () => {
  expect(await output('github')).toMatch(
    /^::error file=my app%2C1\.yaml,line=21,title=podfit large-instance-opt-in::Deployment shop\/a.*team%25\\u000a/m,
  );
});

test('Markdown keeps its table whole, and escapes markup in a name', async () => {
  const text = await output('markdown');
  const rows = text.split('\n').filter((line) => line.startsWith('|'));
  expect(rows.map((row) => row.split(/(?<!\\)\|/).length)).toEqual([7, 7, 7, 7]);
  expect(text).not.toMatch(/<b>|\[x\]\(|@team/);
});

test('JUnit is well-formed, with a case for each workload, finding and broken file', async () => {
  const onError = (_, message) => expect(message).toBeUndefined();
  const document = new DOMParser({ onError }).parseFromString(await output('junit'), 'text/xml');
  const suite = document.getElementsByTagName('testsuite')[0];
  expect(['tests', 'failures', 'errors'].map((name) => suite.getAttribute(name))).toEqual(['4', '2', '1']);
  expect(document.getElementsByTagName('testcase')[0].getAttribute('name')).toContain('a|<b>&"');
});
