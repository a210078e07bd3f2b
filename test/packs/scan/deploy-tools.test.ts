import { podfit } from '../../support/cli';
import { chart, deployment, describeWithRenderers, repository } from '../../support/render';

const HELMFILE = 'releases:\n  - name: web\n    chart: ./charts/web\n    values: [big.yaml]\n';
const skaffold = (release) =>
  `apiVersion: skaffold/v4beta6\nkind: Config\nmanifests:\n  helm:\n    releases:\n      - ${release}\n`;
const check = async (files, flags = '') =>
  (await podfit(`check . --format json ${flags}`, { cwd: repository(files) })).json();

describe('a file of a tool that podfit does not run', () => {
  test.each([
    ['helmfile.yaml', HELMFILE, 'Helmfile', 'helmfile --file helmfile.yaml template'],
    ['helmfile.d/a b.yaml.gotmpl', `{{ exec "x" }}\n${HELMFILE}`, 'Helmfile', "--file 'helmfile.d/a b.yaml.gotmpl'"],
    ['-x.yaml', HELMFILE, 'Helmfile', '--file ./-x.yaml'],
    [
      'k8s/skaffold.yaml',
      skaffold('{ chartPath: web, setValues: { cpu: 4 } }'),
      'Skaffold',
      '(cd k8s && skaffold render',
    ],
    [
      'envs/prod/spec.json',
      '{ "apiVersion": "tanka.dev/v1alpha1", "kind": "Environment" }',
      'Tanka',
      'redirect envs/prod |',
    ],
    ['envs/main.jsonnet', "{ apiVersion: 'tanka.dev/v1alpha1' }", 'Tanka', 'tk show'],
    ['Tiltfile', "k8s_yaml(helm('web', set=['cpu=4']))", 'Tilt', ''],
    ['main.tf', 'resource "helm_release" "web" {\n}\n', 'Terraform', ''],
    ['fleet.yaml', 'helm:\n  values: { cpu: 4 }\n', 'Fleet', ''],
  ])('is not sized: %s', async (name, text, tool, command) => {
    const { findings, errors, coverage } = await check({ [name]: text });
    expect([errors, coverage]).toEqual([[], { sized: 0, notSized: 1 }]);
    expect(findings).toMatchObject([
      { rule: 'not-sized', file: name, message: expect.stringContaining(`not run ${tool}`) },
    ]);
    expect(findings[0].command ?? '').toContain(command);
  });

  test.each([
    ['skaffold.yaml', skaffold('{ chartPath: web }')],
    ['Tiltfile', "k8s_yaml('web.yaml')"],
    ['main.tf', 'resource "aws_vpc" "main" {\n  a = { b: [\n}\n'],
    ['values.yaml', HELMFILE],
  ])('gives no finding if it changes nothing: %s', async (name, text) => {
    expect(await check({ [name]: text })).toMatchObject({ findings: [], errors: [] });
  });
});

describeWithRenderers('with --render', () => {
  test('a chart that Helmfile deploys is not sized by its defaults, and another chart still is', async () => {
    const report = await check(
      { ...chart('charts/web'), ...chart('charts/db'), 'helmfile.yaml': HELMFILE },
      '--render',
    );
    expect(report.workloads.map(({ target }) => target)).toEqual(['charts/db']);
    expect(report).toMatchObject({ findings: [{ file: 'helmfile.yaml' }], coverage: { sized: 1, notSized: 1 } });
  });

  test("a tool's file is reported even beside a chart's own files", async () => {
    const report = await check(
      { ...chart('.'), 'skaffold.yaml': skaffold('{ chartPath: ., valuesFiles: [x] }') },
      '--render',
    );
    expect(report.findings).toMatchObject([{ rule: 'not-sized', file: 'skaffold.yaml' }]);
  });
});

describe("a test's assertion", () => {
  const head = { apiVersion: 'apps/v1', kind: 'Deployment', metadata: { name: 'web' } };

  test('is not sized, in one finding', async () => {
    const { workloads, findings } = await check({
      'e2e/00-assert.yaml': { ...head, spec: { replicas: 2 } },
      'checks/ready.yaml': { ...head, status: { readyReplicas: 1 } },
      'tests/01-scale.yaml': { ...head, spec: { replicas: 3 } },
      'tests/00-install.yaml': deployment('web'),
    });
    expect(workloads).toMatchObject([{ file: 'tests/00-install.yaml', findings: [] }]);
    expect(findings).toMatchObject([{ rule: 'not-sized', message: expect.stringContaining('assertions of a test') }]);
  });

  test('does not excuse a broken manifest elsewhere, or one that states resources', async () => {
    const large = deployment('large', '500');
    delete large.spec.selector;
    const { workloads } = await check({
      'k8s/web.yaml': { ...head, spec: { replicas: 2 } },
      'envs/test/large.yaml': large,
    });
    expect(workloads.map(({ findings }) => findings.some(({ level }) => level === 'error'))).toEqual([true, true]);
  });
});
