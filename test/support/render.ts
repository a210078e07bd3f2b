import { execFileSync } from 'node:child_process';
import { readFileSync, realpathSync, symlinkSync } from 'node:fs';
import { createServer } from 'node:http';
import { join } from 'node:path';
import { renderTargets } from '../../packs/render';
import { findTool, toolPath } from '../../scripts/engine';
import { yaml } from './cli';
import { describeUnless, scratch } from './tools';

export const URL = 'https://git.example.test/team/deploy.git';
export const CPU = ['spec', 'template', 'spec', 'containers', 0, 'resources', 'requests', 'cpu'];

process.env.PATH = toolPath();

export const describeWithRenderers = describeUnless(
  findTool('helm') && (findTool('kustomize') ?? findTool('kubectl'))
    ? undefined
    : 'There is no helm or no kustomize: install them, or run `npm run engine`.',
);

/** Runs the tests with Helm 4 as `helm`, and again with Helm 3 if it is there. `define` gets the program's own name. */
export function describeEachHelm(define) {
  describe.each(['helm', ...['helm3'].filter(findTool)])('under %s', (name) => {
    beforeAll(() => {
      const folder = scratch();
      symlinkSync(findTool(name), join(folder, 'helm'));
      process.env.PATH = `${folder}:${toolPath()}`;
    });
    afterAll(() => (process.env.PATH = toolPath()));
    define(name);
  });
}

export function git(cwd, ...args) {
  return execFileSync('git', ['-c', 'user.name=t', '-c', 'user.email=t@example.test', ...args], { cwd, stdio: 'pipe' });
}

/** A git checkout whose remote is URL. An object is written as YAML, and a list as several documents. */
export function repository(files) {
  const texts = Object.entries(files).map(([name, each]) => [
    name,
    typeof each === 'string' ? each : yaml(...[each].flat()),
  ]);
  const root = realpathSync(scratch(Object.fromEntries(texts)));
  git(root, 'init', '--quiet', '--template=', '--initial-branch=main');
  git(root, 'remote', 'add', 'origin', URL);
  return root;
}

/** The targets by name, without one of other files that is empty. */
export async function render(files, { paths = ['.'], ...options } = {}) {
  const root = typeof files === 'string' ? files : repository(files);
  const targets = await renderTargets({ root, base: root, kubernetesVersion: '1.33', paths, ...options });
  const summaries = targets.map((target) => ({
    ...target,
    root,
    pods: target.objects.filter(({ value }) => value.spec?.template?.spec).map(({ value }) => summary(value)),
    files: target.sources.map(({ name }) => name),
    problems: [
      ...target.gaps.map(({ reason }) => `gap: ${reason}`),
      ...target.failures.map(({ cause }) => `failure: ${cause}`),
    ],
  }));
  const isEmpty = ({ name, objects, files, problems }) =>
    name === '(other files)' && objects.length + files.length + problems.length === 0;
  return Object.fromEntries(summaries.filter((each) => !isEmpty(each)).map((each) => [each.name, each]));
}

/** For each target, its workloads and then its problems. */
export async function outline(files, options) {
  const targets = Object.values(await render(files, options));
  return Object.fromEntries(
    targets.map(({ name, pods, problems, files }) => [name, [...pods.sort(), ...problems, ...files]]),
  );
}

function summary({ metadata, spec }) {
  const name = [metadata.namespace ?? [], metadata.name].flat().join('/');
  return `${name} ${spec.replicas ?? 1}x${spec.template.spec.containers[0].resources.requests.cpu}`;
}

/** The file of a field, and the text of its line. */
export function lineAt(target, name, path) {
  const { file, line } = target.objects.find(({ value }) => value.metadata.name === name).locate(path);
  return line === undefined
    ? file
    : `${file}: ${readFileSync(join(target.root, file), 'utf8').split('\n')[line - 1].trim()}`;
}

export function deployment(name, cpu = '250m', { replicas, namespace, annotations, container = 'app' } = {}) {
  const containers = [{ name: container, image: 'app', resources: { requests: { cpu, memory: '512Mi' } } }];
  const template = { metadata: { labels: { app: name } }, spec: { containers } };
  const spec = { replicas, selector: { matchLabels: { app: name } }, template };
  return JSON.parse(
    JSON.stringify({ apiVersion: 'apps/v1', kind: 'Deployment', metadata: { name, namespace, annotations }, spec }),
  );
}

export function cpuPatch(name, cpu, container = 'app') {
  const spec = { template: { spec: { containers: [{ name: container, resources: { requests: { cpu } } }] } } };
  return { apiVersion: 'apps/v1', kind: 'Deployment', metadata: { name }, spec };
}

/** A chart with one Deployment, named after the release, and the values `cpu` and `replicas`. */
export function chart(folder, { name = 'app', ...more } = {}) {
  const template = yaml(deployment('NAME', 'CPU', { replicas: 'REPLICAS' }))
    .replaceAll('NAME', '{{ .Release.Name }}{{ .Values.suffix }}')
    .replace('CPU', '{{ .Values.cpu | quote }}')
    .replace('REPLICAS', '{{ .Values.replicas | default 1 }}');
  return {
    [`${folder}/Chart.yaml`]: { apiVersion: 'v2', name, version: '1.0.0', ...more },
    [`${folder}/values.yaml`]: { cpu: '100m' },
    [`${folder}/templates/deployment.yaml`]: template,
  };
}

export function application(name, source, { destination = { name: 'prod', namespace: 'shop' }, ...spec } = {}) {
  const sources = Array.isArray(source)
    ? { sources: source.map((each) => ({ repoURL: URL, ...each })) }
    : { source: { repoURL: URL, ...source } };
  return {
    apiVersion: 'argoproj.io/v1alpha1',
    kind: 'Application',
    metadata: { name },
    spec: { destination, ...sources, ...spec },
  };
}

const FLUX_VERSIONS = { Kustomization: 'kustomize.toolkit.fluxcd.io/v1', HelmRelease: 'helm.toolkit.fluxcd.io/v2' };
export const THIS_SOURCE = { kind: 'GitRepository', name: 'flux-system' };

export function flux(kind, name, spec) {
  const apiVersion = FLUX_VERSIONS[kind] ?? 'source.toolkit.fluxcd.io/v1';
  const source = kind === 'Kustomization' && { sourceRef: THIS_SOURCE };
  return { apiVersion, kind, metadata: { name, namespace: 'flux-system' }, spec: { ...source, ...spec } };
}

const servers = [];
afterAll(() => Promise.all(servers.map((server) => new Promise((done) => server.close(done)))));

/** A server on the loopback address that notes each connection and request. `answer` gives a body, or nothing for 404. */
export async function serve(answer = () => undefined) {
  const seen = { connections: 0, requests: [] };
  const server = createServer((request, response) => {
    seen.requests.push(request.url);
    const body = answer(request, response);
    if (body === undefined && response.statusCode === 200) response.statusCode = 404;
    response.end(body);
  });
  server.on('connection', () => seen.connections++);
  servers.push(server);
  await new Promise((done) => server.listen(0, '127.0.0.1', done));
  const host = `127.0.0.1:${server.address().port}`;
  return Object.assign(seen, { host, url: `http://${host}` });
}
