import { readFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { podfit, yaml } from '../../support/cli';
import { application, chart, describeWithRenderers, repository } from '../../support/render';
import { scratch } from '../../support/tools';

const check = (files, flags = '.') =>
  podfit(`check ${flags} --render --format json`, { cwd: typeof files === 'string' ? files : repository(files) });
const listNotSized = (run) => run.json().findings.flatMap(({ rule, message }) => (rule === 'not-sized' ? message : []));
const withTemplate = (text) => ({ ...chart('c'), 'c/templates/x.yaml': text });

describeWithRenderers('an inferred chart that fails', () => {
  test.each([
    '{{ required "give a host" .Values.host }}',
    '{{ .Values.image.tag }}',
    'image: {{ .Values.name }}:{{ .Values.tag }}',
  ])('for want of values is not sized, but fails once it is declared: %s', async (text) => {
    const run = await check(withTemplate(text));
    expect([run.status, run.json().coverage]).toEqual([0, { sized: 0, notSized: 1 }]);
    expect(listNotSized(run)).toEqual([expect.stringContaining('does not render with its default values')]);
    expect((await check(withTemplate(text), 'c')).status).toBe(2);
    expect((await check({ ...withTemplate(text), 'app.yaml': application('a', { path: 'c' }) })).status).toBe(2);
  });

  test.each(['{{ if }', '{{ include "missing" . }}', 'a: {{ .Values.cpu }}\n b: 2'])(
    'with any values gives exit 2: %s',
    async (text) => expect((await check(withTemplate(text))).status).toBe(2),
  );

  test('on a link that leads outside gives exit 2', async () => {
    const root = repository(withTemplate('{{ fail "no" }}'));
    symlinkSync(join(scratch({ secret: 'x' }), 'secret'), join(root, 'c/link'));
    expect((await check(root)).status).toBe(2);
  });

  test.each([
    [{ env: null }, 0],
    [{}, 0],
    [{ env: 'typo' }, 2],
  ])('through its Applications, with the defaults %j, gives exit %d', async (values, status) => {
    const template = yaml(application('a', { path: 'c', helm: { valueFiles: ['values-ENV.yaml'] } }));
    const run = await check({
      ...chart('c'),
      'root/Chart.yaml': { apiVersion: 'v2', name: 'root', version: '1.0.0' },
      'root/values.yaml': values,
      'root/templates/a.yaml': template.replace('ENV', '{{ .Values.env }}'),
    });
    expect([run.status, run.json().targets.at(-1).declared]).toEqual([status, status === 2]);
  });

  test('through an Application that it hands all its values is not sized', async () => {
    const template = yaml(application('a', { path: 'c', helm: { valuesObject: 'VALUES' } }));
    const run = await check({
      ...withTemplate('{{ required "give a host" .Values.host }}'),
      'root/Chart.yaml': { apiVersion: 'v2', name: 'root', version: '1.0.0' },
      'root/templates/a.yaml': template.replace('VALUES', '{{ toJson .Values }}'),
    });
    expect([run.status, listNotSized(run)]).toEqual([0, [expect.stringContaining('from the default values of root')]]);
  });
});

describeWithRenderers('values files that no target uses', () => {
  test.each(['k8s/web/values-prod.yaml', 'k8s/web/env/prod.yaml', 'k8s/values-prod.yaml', 'envs/prod/web.yaml'])(
    'are named in one finding on their chart: %s',
    async (file) => {
      const run = await check({ ...chart('k8s/web'), ...chart('far/other'), [file]: { replicas: 6 } });
      expect(listNotSized(run)).toEqual([expect.stringMatching(`^k8s/web/Chart.yaml .* no target uses ${file}\\.`)]);
      expect(run.json().coverage).toEqual({ sized: 1, notSized: 1 });
    },
  );

  test("do not include a chart's test values, other YAML, or the values of a declared target", async () => {
    const files = {
      ...chart('c'),
      ...chart('d'),
      'c/ci/large-values.yaml': { replicas: 6 },
      'c/artifacthub-repo.yml': { owners: [] },
      'docker-compose.yaml': { services: {}, cpu: 1 },
      'd/values-prod.yaml': { replicas: 6 },
      'podfit.yaml': { targets: [{ path: 'd' }] },
    };
    expect(listNotSized(await check(files))).toEqual([]);
  });

  test('give only a notice if the chart is the path', async () => {
    const run = await check({ ...chart('c'), 'c/values-prod.yaml': { replicas: 6 } }, 'c');
    expect([listNotSized(run), run.stderr]).toEqual([[], expect.stringContaining('without c/values-prod.yaml')]);
  });
});

describeWithRenderers('--values and --set', () => {
  const files = { ...chart('c'), 'a.yaml': { cpu: '2', replicas: 2 }, 'b.yaml': { cpu: '4' } };
  const sizes = (run) =>
    run.json().workloads.map(({ name, replicas, requests }) => [name, replicas, requests.cpuMillis]);

  test.each([
    ['--values a.yaml -f b.yaml', ['release-name', 2, 4000]],
    ['--values b.yaml,a.yaml', ['release-name', 2, 2000]],
    ['--set replicas=5,suffix=-x --values a.yaml --set cpu=8', ['release-name-x', 5, 8000]],
  ])('follow the order of Helm, in place of the setting targets: %s', async (flags, expected) => {
    const settings = { targets: [{ path: 'c', values: [{ cpu: '16' }] }] };
    expect(sizes(await check({ ...files, 'podfit.yaml': settings }, `c ${flags}`))).toEqual([expected]);
  });

  test('take a file outside the repository, but no link to it from inside', async () => {
    const outside = join(scratch({ 'v.yaml': 'cpu: "2"' }), 'v.yaml');
    const root = repository(files);
    symlinkSync(outside, join(root, 'link.yaml'));
    expect(sizes(await check(root, `c --values ${outside}`))).toEqual([['release-name', 1, 2000]]);
    const { errors } = (await check(root, 'c --values link.yaml')).json();
    expect(errors).toMatchObject([{ message: expect.stringContaining('leads outside the repository') }]);
  });

  test('take values from standard input', async () => {
    const run = await podfit('check c --render --format json --values=-', {
      cwd: repository(files),
      input: 'cpu: "2"',
    });
    expect(sizes(run)).toEqual([['release-name', 1, 2000]]);
  });

  test('let fix edit the file of values', async () => {
    const cwd = repository({ ...files, 'b.yaml': 'cpu: 260m\n' });
    await podfit('fix c --render --write --rule flavor-waste --values b.yaml', { cwd });
    expect(readFileSync(join(cwd, 'b.yaml'), 'utf8')).toBe('cpu: 250m\n');
  });

  test('fetch no address that is not allowed', async () => {
    expect(listNotSized(await check(files, 'c --values http://127.0.0.1:1/v.yaml'))).toEqual([
      expect.stringContaining('--allow-remote'),
    ]);
  });

  test.each([
    ['. --set a=1', 'one Helm chart'],
    ['c c --set a=1', 'one Helm chart'],
    ['c --set hunter2', '--set takes KEY=VALUE.'],
    ['c --values gone.yaml', 'gone.yaml: There is no such file'],
  ])('refuse %s', async (flags, message) => {
    expect(await check(files, flags)).toMatchObject({ status: 2, stderr: expect.stringContaining(message) });
  });
});
