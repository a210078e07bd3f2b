import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { dump } from 'js-yaml';
import { ensureAllowed } from '../remote/addresses';
import { RenderError, type Rendering } from '../rendering';
import type { RenderSession } from '../session';
import { summarizeToolError, findSecrets, listSecretForms } from '../tools/error-summary';
import type { RenderCall } from '../tools/renderer';
import { INPUT_ROOT, type ToolInput } from '../tools/tool-input';
import { isInGroups, listAskedGroups, listClusterApis, listCrdKinds } from './capabilities';
import { describeWithoutValues } from './errors';
import type { HelmParameter, HelmTemplateInput, HelmValues } from './input';

/** Builds the `helm template` command for a release, and adds its values to `input`, which holds the chart in chart/. */
export async function prepareHelmCall(
  session: RenderSession,
  release: HelmTemplateInput,
  input: ToolInput,
  templateFiles: readonly string[],
  into: Rendering,
): Promise<RenderCall> {
  const { chart, name = 'release-name', namespace, values = [], parameters = [], hooks } = release;
  const cwd = INPUT_ROOT;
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
  const askedGroups = await listAskedGroups(session, templateFiles, [...texts, JSON.stringify(parameters)]);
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
  return { tool: 'helm', args, input, cwd, access, stdin, explain };
}
