import { basename, dirname } from 'node:path';
import { quoteForShell } from '../../../policies/util/shell';

/** A file of a deployment tool that podfit does not run, because such a file can start any program. */
export interface DeployToolFile {
  /** Completes the sentence "… is not sized: ". */
  readonly reason: string;
  /** The command that prints what the file deploys. */
  readonly pipeFrom?: string;
}

interface DeployTool {
  readonly name: string;
  /** Matches the file's path, with forward slashes. */
  readonly path: RegExp;
  /** The text must match all of these. For a tool that can also deploy files as they are, they ask for values. */
  readonly text: readonly RegExp[];
  readonly formatCommand?: (file: string) => string;
}

/** A leading `./` keeps a tool from taking the path for a flag or an address. */
const quote = (path: string): string => quoteForShell(/^[\w./][^:@]*$/.test(path) ? path : `./${path}`);

const HELMFILE = {
  name: 'Helmfile',
  formatCommand: (file: string) => `helmfile --file ${quote(file)} template --skip-tests`,
};

const TOOLS: readonly DeployTool[] = [
  { name: 'Helmwave', path: /(?:^|\/)helmwave\.ya?ml$/, text: [/^releases:/m] },
  { ...HELMFILE, path: /(?:^|\/)helmfile[^/]*(?:\/[^/]+)?$/, text: [/^(?:releases|helmfiles):/m] },
  {
    ...HELMFILE,
    path: /(?:^|\/)(?![^/]*values)[^/]*\.ya?ml(?:\.gotmpl)?$/,
    text: [/^releases:/m, /^[ -]+chart: *\S+\//m],
  },
  {
    name: 'Skaffold',
    path: /\.ya?ml$/,
    text: [
      /^apiVersion: *["']?skaffold\//m,
      /\b(?:valuesFiles|setValues|setValueTemplates|setFiles|overrides|remoteChart):/,
    ],
    formatCommand: (file) =>
      `(cd ${quote(dirname(file))} && skaffold render --filename ${quote(basename(file))} --digest-source tag)`,
  },
  {
    name: 'Tanka',
    path: /(?:^|\/)(?:spec\.json|main\.jsonnet)$/,
    text: [/tanka\.dev\/v|tanka\.environment\b/],
    formatCommand: (file) => `tk show --dangerous-allow-redirect ${quote(dirname(file))}`,
  },
  { name: 'DevSpace', path: /(?:^|\/)devspace[^/]*\.ya?ml$/, text: [/^deployments:/m, /^ +helm:/m] },
  { name: 'Fleet', path: /(?:^|\/)fleet\.ya?ml$/, text: [/^ *helm:/m] },
  {
    name: 'Garden',
    path: /(?:^|[/.])garden\.ya?ml$/,
    text: [/^type: *(?:helm|container)\b/m, /^kind: *(?:Deploy|Module)/m],
  },
  { name: 'Helmsman', path: /\.ya?ml$/, text: [/^helmRepos:/m, /^apps:/m] },
  { name: 'Kluctl', path: /(?:^|\/)\.kluctl\.ya?ml$/, text: [] },
  {
    name: 'Terraform',
    path: /^(?!.*\.terraform\/).*\.tf$/,
    text: [/^resource +"(?:helm_release|kubernetes_(?:deployment|stateful_set|job|cron_job|pod)(?:_v1)?)"/m],
  },
  {
    name: 'Tilt',
    path: /(?:^|\/)Tiltfile$/,
    text: [/\bhelm(?:_resource|_remote)?\(/, /\b(?:set|values|flags) *=|_remote\(/],
  },
  { name: 'Timoni', path: /(?:^|\/)timoni\.cue$/, text: [] },
  { name: 'werf', path: /(?:^|\/)werf\.ya?ml$/, text: [/^configVersion:/m] },
  { name: 'ytt', path: /\.ya?ml$/, text: [/^#@ *load\("@ytt:/m] },
];

/** Matches the names of the tools' files that are neither YAML nor JSON. */
export const DEPLOY_TOOL_SOURCE =
  /\.(?:ya?ml\.gotmpl|tf)$|(?:^|[\\/])(?:helmfile[^\\/]*\.gotmpl|Tiltfile|main\.jsonnet|timoni\.cue)$/;

/** Recognises a file that has Helmfile, Skaffold, Tanka or the like deploy something, which only that tool can show. */
export function findDeployTool(file: string, text: string): DeployToolFile | undefined {
  // Nearly every file of a run is a manifest, and is ruled out by this one test.
  if (/^kind: *(?!Config\b|Deploy\b|Module\b)[A-Z]/m.test(text) && !text.includes('@ytt:')) return undefined;
  const path = file.replaceAll('\\', '/');
  const tool = TOOLS.find((each) => each.path.test(path) && each.text.every((pattern) => pattern.test(text)));
  if (tool === undefined) return undefined;
  const reason = `podfit does not run ${tool.name}, whose files can start programs.`;
  return tool.formatCommand
    ? { reason: `${reason} Check what it deploys with:`, pipeFrom: tool.formatCommand(file) }
    : { reason: `${reason} Have ${tool.name} write the manifests, and check those.` };
}

/** Lists the words of a tool's file that may be the path of a local chart, from the file's folder. */
export function listChartPaths(text: string): string[] {
  return text
    .split('\n')
    .filter((line) => /chart|path\b|\bhelm\w*\(/i.test(line) && !/^\s*#/.test(line))
    .flatMap((line) => line.replaceAll('${path.module}', '.').match(/[\w./-]+(?![\w./:=(-])/g) ?? []);
}
