import { spawnSync } from 'node:child_process';
import { cpSync, mkdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { load, loadAll } from 'js-yaml';
import { findTool, ROOT, toolPath } from '../../scripts/engine';
import { yaml } from '../support/cli';
import { run } from '../support/install';
import { blockIn } from '../support/manual';
import { container, deployment, pod } from '../support/pods';
import { describeUnless, scratch } from '../support/tools';

const metadata = { name: 'web' };
const CHART = {
  'chart/Chart.yaml': 'apiVersion: v2\nname: shop\nversion: 1.0.0\n',
  'chart/values.yaml': 'cpu: 6\nisOn: true\n',
  'chart/templates/web.yaml': `{{- if .Values.isOn }}\n${yaml({ ...deployment([container('CPU/14Gi')]), metadata }).replace('CPU', '"{{ .Values.cpu }}"')}{{- end }}\n`,
  'chart/templates/test.yaml': yaml(pod([container()], { name: 'test', annotations: { 'helm.sh/hook': 'test' } })),
};

/** The files that `npm pack` takes, unpacked where an install would put them. */
const project = scratch(CHART);
beforeAll(() => {
  const [{ files }] = JSON.parse(run(ROOT, 'npm', 'pack', '--dry-run', '--json', '--ignore-scripts'));
  const installed = join(project, 'node_modules', 'podfit');
  for (const { path } of files) cpSync(join(ROOT, path), join(installed, path));
  symlinkSync(join(ROOT, 'node_modules'), join(installed, 'node_modules'));
});

test("the plugin has the package's version", () => {
  const read = (file) => load(readFileSync(join(ROOT, file), 'utf8'));
  expect(read('packs/helm/plugin.yaml').version).toBe(read('package.json').version);
});

describe.each([
  ['4', 'helm', 'helm plugin install'],
  ['3', 'helm3', 'helm template shop ./chart --post-renderer node_modules'],
])('the post-renderer', (major, tool, start) => {
  describeUnless(findTool(tool) ? undefined : `There is no ${tool}: run \`npm run engine\`.`)(
    `under Helm ${major}`,
    () => {
      /** Runs the manual's lines with more flags. Standard error is a pipe, as in CI. */
      function helm(flags, settings = '{}') {
        const home = scratch();
        mkdirSync(join(home, 'bin'));
        symlinkSync(findTool(tool), join(home, 'bin', 'helm'));
        writeFileSync(join(project, 'podfit.yaml'), settings);
        const lines = blockIn('reference/render-time.md', start)
          .trim()
          .replace(/^helm plugin install.*/, '$& >/dev/null');
        const script = `set -eo pipefail; { ${lines} ${flags}; } 2>&1 >"$HOME/out" | cat`;
        const env = { PATH: join(home, 'bin') + delimiter + toolPath(), HOME: home, KUBECONFIG: join(home, 'none') };
        const { status, stdout: said } = spawnSync('bash', ['--norc', '-c', script], {
          cwd: project,
          env,
          encoding: 'utf8',
        });
        const web = loadAll(readFileSync(join(home, 'out'), 'utf8')).find((object) => object?.kind === 'Deployment');
        return { status, said, annotations: web?.spec.template.metadata.annotations };
      }

      test('it applies the flavor, and lets a test hook be', () => {
        expect(helm('')).toEqual({ status: 0, said: '', annotations: { 'resource.cci.io/size': '8.00_16.0' } });
      });

      test('it takes flags', () => {
        expect(helm('--post-renderer-args=--apply=pin').annotations).toMatchObject({ 'podfit/pinned': '8.00_16.0' });
      });

      test("a namespace's cap in podfit.yaml stops the render", () => {
        const settings = 'maxFlavor: { namespaces: { small: { cpu: 4 } } }';
        const statusIn = (name) => helm(`-n ${name} --post-renderer-args=--namespace=${name}`, settings).status;
        expect(['small', 'shop'].map(statusIn)).toEqual([1, 0]);
      });

      test('a refusal stops the render, and names its template', () => {
        const { status, said, annotations } = helm('--set cpu=33');
        expect([status, annotations]).toEqual([1, undefined]);
        if (process.platform === 'linux')
          expect(said).toContain('shop/templates/web.yaml: error large-instance-opt-in');
      });

      test('a chart with no workload passes', () => {
        expect(helm('--set isOn=false')).toEqual({ status: 0, said: '', annotations: undefined });
      });
    },
  );
});
