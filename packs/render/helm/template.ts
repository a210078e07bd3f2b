import { readFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { dump } from 'js-yaml';
import type { JsonObject } from '../../../policies/util/json';
import type { ManifestDocument } from '../../manifests/document';
import { peekText } from '../fields';
import { ensureAllowed } from '../remote/addresses';
import { isRemote } from '../../util/is-remote';
import { NotRenderedError, RenderError, Rendering, ToolError, type SourceLocation } from '../rendering';
import type { RenderSession } from '../session';
import { summarizeToolError, findSecrets, listSecretForms } from '../tools/error-summary';
import type { RenderCall } from '../tools/renderer';
import { INPUT_ROOT, ToolInput } from '../tools/tool-input';
import type { FileTree } from '../tree';
import { isInGroups, listAskedGroups, listClusterApis, listCrdKinds } from './capabilities';
import { ChartCopier, locateTemplate, type CopiedChart } from './chart';
import type { HelmParameter, HelmTemplateInput, HelmValues } from './input';
import { findMarkedDependency, type MissingDependency } from './missing-dependency';
import { withStandIns } from './unknown-values';
import { locateChartOutput } from './values/locate';
import { PROBE_FILE } from './values/probe';

export type { HelmParameter, HelmTemplateInput, HelmValues };

export function resolveValuesFile(tree: FileTree, folder: string, reference: string): HelmValues {
  return isRemote(reference) ? { url: reference } : { tree, path: tree.resolve(folder, reference) };
}

/** Runs `helm template` on a copy of the chart. As with Helm, the namespace is not added to the objects. */
export function renderChart(session: RenderSession, release: HelmTemplateInput): Promise<Rendering> {
  return Rendering.capture(async (into) =>
    into.add(await withStandIns(session, release, (known) => renderKnownValues(session, known), into)),
  );
}

function renderKnownValues(session: RenderSession, release: HelmTemplateInput): Promise<Rendering> {
  // Two releases with equal values share Helm's output, but not the places where those values are written.
  const places = release.values
    ?.map((each) => 'inline' in each && each.locate?.([]))
    .map((each) => each && [each.file, each.line]);
  return session.once(['helm template', release, places], () =>
    Rendering.capture((into) => runHelmTemplate(session, release, into)),
  );
}

/** Finds the template that Helm's error names. A YAML parse error has a line of the output, which is not used. */
function locateHelmError(message: string, copy: CopiedChart): SourceLocation | undefined {
  const [, source, line] = /([^\s("]+\/templates\/[^\s:)"]+)(?::(\d+))?/.exec(message) ?? [];
  const location = source === undefined ? undefined : locateTemplate(copy, source);
  const isTemplate = location !== undefined && basename(location.file) === basename(source ?? '');
  return isTemplate && line !== undefined ? { ...location, line: Number(line) } : location;
}

/** Helm takes `1.30` for 1.30.0. If a chart needs a later patch of that version, the real cluster may well have it. */
function describeVersionGap({ message }: ToolError, version: string): NotRenderedError | undefined {
  const range = /chart requires kubeVersion: (.*) which is incompatible/.exec(message)?.[1];
  const minor = /^v?(\d+\.\d+)$/.exec(version)?.[1];
  if (
    minor === undefined ||
    !range?.split(/[^\d.]+/).some((each) => each.startsWith(`${minor}.`) && each !== `${minor}.0`)
  )
    return undefined;
  return new NotRenderedError(`the chart needs Kubernetes ${range}. Give kubernetesVersion with its patch number.`);
}

/** A template can put a value into its error in any form, so only the template's position is taken from the message. */
function describeWithoutValues(stderr: string): string {
  const wrongVersion = /^Error: (chart requires kubeVersion: .*)/.exec(stderr)?.[1];
  const position =
    /^Error: ((?:parse|execution) error at \([^\s()]+\)|(?:template: |YAML parse error on )?[^\s:]+\/templates\/[^\s:]+(?::\d+)?)/m;
  const failure = position.exec(stderr)?.[1] ?? 'it failed';
  return wrongVersion ?? `${failure}. The rest of its message is not shown, because it may quote a secret value.`;
}

async function runHelmTemplate(session: RenderSession, release: HelmTemplateInput, into: Rendering): Promise<void> {
  const { chart, name = 'release-name', namespace, values = [], parameters = [], hooks } = release;
  for (const each of values) if ('path' in each) each.tree.markUsed(each.path, into);
  const [input, cwd] = [new ToolInput(), INPUT_ROOT];
  const copier = new ChartCopier(session, input, into);
  const copy = await copier.copy(chart, join(cwd, 'chart'));
  if (!into.isComplete) return;
  if (release.defaults) input.addText(join(cwd, 'chart', 'values.yaml'), dump(release.defaults));

  // Values are written to files that podfit names. Helm would split a user's file name at commas, or treat it as a URL.
  const written = new Map<string, { text: string; shown: string }>();
  const write = (text: string, shown: string, content: string | Uint8Array = text): string => {
    const file = `podfit-${written.size}.yaml`;
    input.addText(join(cwd, file), content);
    written.set(file, { text, shown });
    return file;
  };
  const toValuesFile = (each: HelmValues): string => {
    if ('inline' in each) return write(dump(each.inline), 'the inline values');
    // Helm gets the file's own bytes, since it refuses some encodings that podfit can read.
    if ('path' in each)
      return write(each.tree.text(each.path), each.tree.displayName(each.path), readFileSync(each.path));
    ensureAllowed(each.url, session.options, 'values come from');
    if (!/^https?:\/\/[^,"]+$/.test(each.url))
      throw new RenderError('The address of values must be plain HTTP or HTTPS.');
    return each.url;
  };
  const toFlag = ({ flag, name: key, value }: HelmParameter): string => {
    if (flag !== 'set-file') return `--${flag}=${key}=${value}`;
    if (/[=,]|\\$/.test(key)) throw new RenderError(`"${key}" is not the name of a value.`);
    return `--set-file=${key}=${write(value, key)}`;
  };
  const { kubernetesVersion = session.options.kubernetesVersion, apiVersions = [], crdKinds = [] } = release;
  const stdin = release.secretValues && dump(release.secretValues);
  const flags = [
    // Validation is skipped because a schema's $ref can point at any URL or file.
    '--skip-schema-validation',
    `--kube-version=${kubernetesVersion}`,
    '--include-crds',
    ...(hooks === 'all' ? [] : hooks === 'none' ? ['--no-hooks'] : ['--skip-tests']),
    ...(namespace === undefined ? [] : [`--namespace=${namespace}`]),
    ...values.map((each) => `--values=${toValuesFile(each)}`),
    ...(stdin === undefined ? [] : ['--values=-']),
    ...parameters.map(toFlag),
  ];
  const texts = [...written.values()].map(({ text }) => text).concat(stdin ?? []);
  const askedGroups = await listAskedGroups(session, copier.templateFiles, [...texts, JSON.stringify(parameters)]);
  for (const group of askedGroups) into.askedGroups.add(group);
  const givenKinds = session.options.clusterObjects?.flatMap(listCrdKinds) ?? [];
  const askedKinds = [...crdKinds, ...givenKinds].filter((kind) => isInGroups(kind, askedGroups));
  const apis = apiVersions.length > 0 ? apiVersions : listClusterApis(session, kubernetesVersion, askedKinds);
  flags.push(...apis.map((api) => `--api-versions=${api}`));
  const explain = (stderr: string): string => {
    if (stderr.includes('unknown flag: --skip-schema-validation')) return 'podfit needs Helm 3.16 or later.';
    if (stdin !== undefined) return describeWithoutValues(stderr);
    const secrets = [
      ...session.secrets,
      ...[...session.readUsedFiles(into), ...texts, ...parameters.map((each) => `${each.name}: ${each.value}`)].flatMap(
        findSecrets,
      ),
      ...parameters.flatMap(({ flag, value }) => (flag === 'set-file' ? listSecretForms(value) : [])),
    ];
    const names = [...written].map(([file, { shown }]) => [file, shown] as const);
    return summarizeToolError(stderr, secrets, [[join(cwd, 'chart'), chart.tree.displayName(chart.folder)], ...names]);
  };
  const access = values.some((each) => 'url' in each) ? 'proxy' : 'none';
  const args = ['template', ...flags, '--', name, './chart'];
  const call: RenderCall = { tool: 'helm', args, input, cwd, access, stdin, explain };
  const output = await session.run.renderer.render(call).catch((error: unknown) => {
    if (!(error instanceof ToolError)) throw error;
    // A chart may use the templates and the default values of a dependency, which its empty replacement lacks.
    if (copier.missing.length > 0 && !error.message.includes('parse error at')) return undefined;
    throw describeVersionGap(error, kubernetesVersion) ?? error.at(locateHelmError(error.message, copy));
  });

  const needed = new Set<MissingDependency>(output ? [] : copier.missing);
  const renderProbe = (template: string): Promise<readonly ManifestDocument[]> =>
    session.run.renderer.render({ ...call, input: input.withText(join(cwd, 'chart', PROBE_FILE), template) });
  for (const { value, locate, source } of locateChartOutput(
    output ?? [],
    release,
    copy,
    session.checkout,
    renderProbe,
  )) {
    const dependency = findMarkedDependency(value, copier.missing);
    // The files in crds/ are large, and only the kinds that they define matter.
    const kinds = /\/crds\//.test(source) && !source.includes('/templates/') ? listCrdKinds(value) : [];
    for (const kind of kinds) into.crdKinds.add(kind);
    if (dependency) needed.add(dependency);
    else if (kinds.length === 0 && isDeployed(value)) into.objects.push({ value, locate });
  }
  for (const { error, location, exportsValues } of needed) {
    into.record(error, location);
    if (exportsValues) into.objects = [];
  }

  function isDeployed(object: JsonObject): boolean {
    return (
      hooks === 'all' || !/^test(?:-\w+)?$/.test(peekText(object, 'metadata', 'annotations', 'helm.sh/hook') ?? '')
    );
  }
}
