import { execFileSync } from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';
import { join, relative } from 'node:path';
import * as k8s from '@pulumi/kubernetes';
import * as pulumi from '@pulumi/pulumi';
import { loadAll } from 'js-yaml';
import { evaluate } from '../../../policies';
import { findTool, ROOT } from '../../../scripts/engine';
import { describeWithApiServer, startApiServer } from '../../support/api-server';
import { namespace } from '../../support/cluster-objects';
import { container, deployment, job, pod, podAnnotations } from '../../support/pods';
import { newStack, summary } from '../../support/pulumi';
import { serve } from '../../support/render';
import { describeWithHelm, describeWithPulumi, scratch } from '../../support/tools';

const { Release } = k8s.helm.v3;
const named = (suffix) => ({ name: `{{ .Release.Name }}-${suffix}`, namespace: '{{ .Release.Namespace }}' });
const requests = { cpu: '{{ .Values.web.cpu }}', memory: '{{ .Values.web.memory }}' };
const folder = scratch({
  'app/Chart.yaml': { apiVersion: 'v2', name: 'app', version: '1.2.3' },
  'app/values.yaml': { web: { cpu: '1', memory: '2Gi' }, migrates: false },
  'app/templates/web.yaml': JSON.stringify(deployment([container(requests)], named('web'))),
  'app/templates/job.yaml': `{{- if .Values.migrates }}\n${JSON.stringify(job([container('2/4Gi')], named('job')))}\n{{- end }}`,
  'app/templates/test.yaml': pod([container('64/1Gi')], { ...named('test'), annotations: { 'helm.sh/hook': 'test' } }),
  'app/templates/check.yaml': '{{ if .Values.password }}{{ fail (upper .Values.password) }}{{ end }}',
  'first.yaml': 'web: { cpu: "3", memory: 6Gi }\nmigrates: true\n',
  'second.yaml': 'web: { memory: 14Gi }\n',
  'inline.yaml': 'web: { cpu: "6" }\n',
});
const CHART = join(folder, 'app');
const helm = (...args) => execFileSync(findTool('helm'), args, { cwd: folder, encoding: 'utf8' });
const sizedInputs = () => ({
  namespace: 'shop',
  valueYamlFiles: ['first.yaml', 'second.yaml'].map((name) => new pulumi.asset.FileAsset(join(folder, name))),
  values: { web: { cpu: '6' } },
});

/** The workloads in the flavor table, as `Deployment shop/web 8 vCPU / 16 GiB`. */
function listRows({ output }) {
  const rows = output.matchAll(/^ +(\w+ shop\/\S+)\s+[\d.]+ vCPU \/ [\d.]+ GiB +([\d.]+ vCPU \/ [\d.]+ GiB)/gm);
  return [...rows].map(([, title, flavor]) => `${title} ${flavor}`).sort();
}

function listRowsByHelm(release) {
  const values = ['first.yaml', 'second.yaml', 'inline.yaml'].map((name) => `--values=${name}`);
  const objects = loadAll(helm('template', release, 'app', '--namespace=shop', '--skip-tests', ...values));
  return evaluate(objects).workloads.map(
    ({ kind, name, flavor }) => `${kind} shop/${name} ${flavor.cpu} vCPU / ${flavor.memoryGiB} GiB`,
  );
}

const reasonsIn = ({ violations }) =>
  Object.fromEntries(
    violations.flatMap(({ message }) => {
      const [, name, reason] = /Helm release (?:\S+\/)?(\S+) is not sized: (.*)/.exec(message) ?? [];
      return name ? [[name, reason]] : [];
    }),
  );

describeWithPulumi('a Helm Release under `render: true`', () => {
  describeWithHelm('in a real preview', () => {
    let allowed, other;
    beforeAll(async () => {
      helm('package', 'app');
      helm('repo', 'index', '.');
      const answer = ({ url }) =>
        /^\/(index\.yaml|app-1\.2\.3\.tgz)$/.test(url) ? readFileSync(join(folder, url)) : undefined;
      [allowed, other] = [await serve(answer), await serve(answer)];
    });

    test('a folder, an archive and a chart from a repository give the workloads of `helm template`', async () => {
      const run = await newStack().preview(
        (options) => {
          // An inline program runs in the test's own working directory.
          new Release('local', { ...sizedInputs(), name: 'local', chart: relative(ROOT, CHART) }, options);
          new Release('packed', { ...sizedInputs(), name: 'packed', chart: join(folder, 'app-1.2.3.tgz') }, options);
          const repositoryOpts = { repo: allowed.url };
          new Release(
            'remote',
            { ...sizedInputs(), name: 'remote', chart: 'app', version: '^1', repositoryOpts },
            options,
          );
        },
        {
          settings: { render: true, budget: { cpu: 29 } },
          env: { PODFIT_ALLOW_REMOTE: `https://a.example, ${allowed.url}` },
        },
      );
      expect(listRows(run)).toEqual(['local', 'packed', 'remote'].flatMap(listRowsByHelm).sort());
      expect(listRows(run)).toContain('Deployment shop/remote-web 8 vCPU / 16 GiB');
      expect([run.violations.map(({ policy }) => policy), run.remediated]).toEqual([['budget'], []]);
    });

    test('what cannot be known or fetched is not sized, 40 vCPU is refused, and no secret gets out', async () => {
      const stack = newStack();
      const temporary = scratch();
      const huge = { web: { cpu: '40', memory: '96Gi' }, token: pulumi.secret('hunter2-token') };
      const run = await stack.preview(
        (options) => {
          const later = new k8s.core.v1.ConfigMap('source', {}, options).id;
          const add = (name, inputs, more?) => new Release(name, { chart: CHART, ...inputs }, { ...options, ...more });
          add('huge', { values: huge });
          add('exempt', { values: huge, namespace: 'shop' });
          add('unknown-value', { values: { web: { cpu: later } } });
          add('unknown-pinned', { version: '1.2.3', values: { web: { cpu: later } } });
          add('unknown-namespace', { namespace: later });
          add('not-allowed', { chart: 'app', repositoryOpts: { repo: other.url } });
          add('post-rendered', { postrender: 'cat' });
          add('fails', { values: { password: pulumi.secret('hunter2-password') } });
          const provider = new k8s.Provider('later', { kubeconfig: later.apply(() => ''), namespace: 'shop' });
          add('new-cluster', { values: { web: { cpu: '3', memory: null } } }, { provider });
          add('unread-files', sizedInputs(), { provider });
        },
        {
          settings: {
            render: true,
            exemptions: [{ rule: 'large-instance-opt-in', workload: 'shop/exempt', reason: 'Agreed' }],
          },
          env: { TMPDIR: temporary },
        },
      );
      expect(summary(run).filter((line) => !line.includes('not-sized'))).toEqual([
        'huge large-instance-opt-in mandatory',
      ]);
      expect(reasonsIn(run)).toEqual({
        'unknown-value': expect.stringContaining('its values come from the resource source'),
        'unknown-pinned': expect.stringContaining('its values come from the resource source'),
        'unknown-namespace': expect.stringContaining('its namespace is not known yet'),
        'not-allowed': expect.stringContaining(`add ${other.url} to the environment variable PODFIT_ALLOW_REMOTE.`),
        'post-rendered': expect.stringContaining('its postrender command'),
        fails: expect.stringContaining('execution error at (app/templates/check.yaml:1:'),
        'unread-files': expect.stringContaining('valueYamlFiles have not been read'),
      });
      expect(listRows(run)).toContain('Deployment shop/new-cluster-web 4 vCPU / 4 GiB');
      expect(run.output).not.toMatch(/hunter2/i);
      expect(readdirSync(temporary).filter((name) => name.startsWith('podfit'))).toEqual([]);
    });
  });

  describeWithApiServer('on a real API server', () => {
    let server;
    beforeAll(async () => {
      server = await startApiServer();
      await server.create(namespace());
    });
    afterAll(() => server?.stop());

    test('`up` sizes values that the preview did not know, installs them unedited, and stops a refused upgrade', async () => {
      const stack = newStack();
      const program = (cpu) => () => {
        const provider = new k8s.Provider('cluster', { kubeconfig: server.kubeconfig });
        const source = new k8s.core.v1.ConfigMap('source', { metadata: { namespace: 'shop' } }, { provider });
        const values = { web: { cpu: source.metadata.uid.apply(() => cpu), memory: '14Gi' } };
        new Release('app', { name: 'app', namespace: 'shop', chart: CHART, values, skipAwait: true }, { provider });
      };
      const options = { settings: { render: true, maxFlavor: { cpu: 8 } } };
      const installed = await stack.up(program('6'), options);
      expect([installed.passed, listRows(installed)]).toEqual([true, ['Deployment shop/app-web 8 vCPU / 16 GiB']]);
      for (const command of ['preview', 'up'])
        expect(summary(await stack[command](program('12'), options))).toEqual(['app flavor-cap mandatory']);
      const { body } = await server.call('GET', '/apis/apps/v1/namespaces/shop/deployments/app-web');
      expect([body.spec.template.spec.containers[0].resources.requests.cpu, podAnnotations(body)]).toEqual(['6', {}]);
    }, 400_000);
  });
});
