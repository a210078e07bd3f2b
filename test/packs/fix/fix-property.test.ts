import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import fc from 'fast-check';
import { load, loadAll } from 'js-yaml';
import { findTool } from '../../../scripts/engine';
import { seeded } from '../../support/arbitraries';
import { chartFiles, EXACT, project, template, toYaml, WASTEFUL } from '../../support/charts';
import { committed } from '../../support/checkout';
import { podfit, yaml } from '../../support/cli';
import { application, deployment, describeWithRenderers } from '../../support/render';
import { scratch } from '../../support/tools';

const size = fc.constantFrom(
  WASTEFUL,
  WASTEFUL,
  EXACT,
  { requests: { cpu: '4010m', memory: '4Gi' }, limits: { cpu: '4010m', memory: '4Gi' } },
  { requests: { cpu: 2, memory: '8300Mi' } },
  // Only a pin helps this one.
  { requests: { cpu: '1500m', memory: '1Gi' } },
);
const maybe = (arbitrary) => fc.option(arbitrary, { nil: undefined, freq: 2 });

const CONTAINERS = {
  plain: (key) => toYaml(`.Values.${key}.resources`),
  guarded: (key) => `{{- with .Values.${key}.resources }}\n${toYaml('.')}\n{{- end }}`,
  included: (key) => `resources: {{- include "size" .Values.${key} | nindent 12 }}`,
  indexed: (key) => toYaml(`(index .Values "${key}").resources`),
  // Two workloads take the same value.
  shared: () => toYaml('.Values.api.resources'),
};
const style = fc.constantFrom(...Object.keys(CONTAINERS));
const overrides = fc.record({ api: maybe(size), job: maybe(size), cache: maybe(size) });
const form = fc.constantFrom('file', 'valuesObject', 'values', 'parameters');
const repositories = fc.record({
  styles: fc.record({ api: style, job: style }),
  defaults: fc.record({ api: fc.oneof(size, fc.constant({})), job: size, cache: size }),
  common: maybe(overrides),
  releases: fc.array(fc.record({ form, overrides }), { minLength: 1, maxLength: 2 }),
  base: size,
  overlays: fc.array(fc.record({ form: fc.constantFrom('none', 'file', 'inline', 'json', 'sidecar'), size }), {
    minLength: 1,
    maxLength: 2,
  }),
});

/** `cache` is the alias of a subchart. */
const toValues = (sizes) =>
  Object.fromEntries(
    Object.entries(sizes).flatMap(([key, resources]) =>
      resources ? [[key, key === 'cache' ? { main: { resources } } : { resources }]] : [],
    ),
  );
const flatten = (value, name = '') =>
  typeof value === 'object'
    ? Object.entries(value).flatMap(([key, inner]) => flatten(inner, name ? `${name}.${key}` : key))
    : [{ name, value: String(value) }];

function writeOverlay({ form: kind, size: resources }, index) {
  const container =
    kind === 'sidecar' ? { name: 'log', resources: { requests: { cpu: '4m' } } } : { name: 'app', resources };
  const merge = { ...deployment('web'), spec: { template: { spec: { containers: [container] } } } };
  const json = [{ op: 'replace', path: '/spec/template/spec/containers/0/resources', value: resources }];
  const patch = kind === 'inline' ? { patch: yaml(merge) } : { path: 'patch.yaml', target: { name: 'web' } };
  return {
    [`overlay-${index}/kustomization.yaml`]: { resources: ['../base'], patches: kind === 'none' ? [] : [patch] },
    ...(patch.path && kind !== 'none' && { [`overlay-${index}/patch.yaml`]: yaml(kind === 'json' ? json : merge) }),
  };
}

function writeRelease({ form: kind, overrides: sizes }, index, hasCommon) {
  const values = toValues(sizes);
  const valueFiles = [
    ...(hasCommon ? ['/values/common.yaml'] : []),
    ...(kind === 'file' ? [`/values/${index}.yaml`] : []),
  ];
  const inline = { valuesObject: values, values: yaml(values), parameters: flatten(values) }[kind];
  return {
    [`apps/${index}.yaml`]: application(`r${index}`, {
      path: 'shop',
      helm: { valueFiles, ...(inline && { [kind]: inline }) },
    }),
    ...(kind === 'file' && { [`values/${index}.yaml`]: values }),
  };
}

function writeRepository({ styles, defaults: { cache, ...defaults }, common, releases, base, overlays }) {
  const web = deployment('web');
  web.spec.template.spec.containers[0].resources = base;
  const templates = {
    '_size.tpl': '{{- define "size" }}{{ toYaml .resources }}{{ end }}',
    'api.yaml': template('{{ .Release.Name }}-api', CONTAINERS[styles.api]('api')),
    'job.yaml': template('{{ .Release.Name }}-job', CONTAINERS[styles.job]('job')),
  };
  const dependencies = [{ name: 'db', alias: 'cache', version: '1.0.0', repository: '' }];
  return Object.assign(
    chartFiles('shop', toValues(defaults), templates, { dependencies }),
    chartFiles(
      'shop/charts/db',
      { main: { resources: cache } },
      { 'db.yaml': template('{{ .Release.Name }}-db', CONTAINERS.plain('main')) },
    ),
    { 'base/kustomization.yaml': { resources: ['web.yaml'] }, 'base/web.yaml': web },
    common && { 'values/common.yaml': toValues(common) },
    ...releases.map((release, index) => writeRelease(release, index, common !== undefined)),
    ...overlays.map(writeOverlay),
  );
}

/** Renders every release and overlay with the real tools, and without podfit. */
function renderByHand({ cwd, read }, { releases, overlays }) {
  const run = (tool, ...args) => loadAll(execFileSync(findTool(tool), args, { cwd, encoding: 'utf8' })).filter(Boolean);
  const ofReleases = releases.flatMap((_, index) => {
    const {
      valueFiles,
      valuesObject,
      values = '{}',
      parameters = [],
    } = load(read(`apps/${index}.yaml`)).spec.source.helm;
    const inline = join(scratch({ 'inline.yaml': valuesObject ? yaml(valuesObject) : values }), 'inline.yaml');
    const flags = [
      ...[...valueFiles.map((file) => `.${file}`), inline].map((file) => `--values=${file}`),
      ...parameters.map(({ name, value }) => `--set=${name}=${value}`),
    ];
    return run('helm', 'template', `r${index}`, 'shop', ...flags).map((each) => [`prod ${each.metadata.name}`, each]);
  });
  const ofOverlays = overlays.map((_, index) => [
    `overlay-${index} web`,
    run('kustomize', 'build', `overlay-${index}`)[0],
  ]);
  return new Map([...ofReleases, ...ofOverlays]);
}

/** Any workload may get its flavor, and a marked one may get other resources or a pin too. */
function withoutExpectedChanges(object, isMarked) {
  return JSON.stringify(object, (key, value) => {
    const isFlavor = key === 'resource.cci.io/size';
    if (isFlavor || (isMarked && /^resources$|pod-size-specs$/.test(key))) return undefined;
    return key === 'annotations' && withoutExpectedChanges(value, isMarked) === '{}' ? undefined : value;
  });
}

describeWithRenderers('in generated charts, overlays and Applications', () => {
  test('the printed command clears each finding marked [fix], changes nothing else, and nothing the second time', async () => {
    let cleared = 0;
    const property = fc.asyncProperty(repositories, async (given) => {
      const repo = project(writeRepository(given));
      const identify = ({ target, name, rule }) => `${target} ${name} ${rule}`;
      const found = await repo.check();
      const marked = found.filter(({ skip }) => skip === undefined);
      const [, command] = /^ +(?:npx --no-install )?podfit (fix .*)$/m.exec((await repo.run('check .')).stdout) ?? [];
      expect(command !== undefined).toBe(marked.length > 0);
      if (command === undefined) return;

      const before = renderByHand(repo, given);
      await podfit(command, { cwd: repo.cwd });
      const left = (await repo.check()).map(identify);
      expect(marked.map(identify).filter((each) => left.includes(each))).toEqual([]);
      const after = renderByHand(repo, given);
      expect([...after.keys()]).toEqual([...before.keys()]);
      for (const [key, object] of after) {
        const isMarked = marked.some(({ target, name }) => `${target} ${name}` === key);
        expect(withoutExpectedChanges(object, isMarked)).toBe(withoutExpectedChanges(before.get(key), isMarked));
      }
      expect(Object.keys(repo.changes()).filter((file) => file.includes('/templates/'))).toEqual([]);

      committed(repo.cwd);
      await podfit(command, { cwd: repo.cwd });
      expect(repo.changes()).toEqual({});
      cleared += marked.length;
    });
    await fc.assert(property, { ...seeded(4), endOnFailure: true });
    expect(cleared).toBeGreaterThan(8);
    if (process.env.PODFIT_RUNS) console.log(`${cleared} marked findings were cleared.`);
  }, 1_800_000);
});
