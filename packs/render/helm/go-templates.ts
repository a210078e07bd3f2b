import { join } from 'node:path';
import type { JsonObject } from '../../../policies/util/json';
import { peekTexts } from '../fields';
import type { RenderSession } from '../session';
import { summarizeToolError } from '../tools/error-summary';
import { INPUT_ROOT, ToolInput } from '../tools/tool-input';

const ACTION = /\{\{(?:"(?:\\.|[^"\\])*"|`[^`]*`|[^"`])*?\}\}/gs;
/** Matches a string literal, a call of a function that only Argo CD has, or a chain of fields such as `.a.b`. */
const WORD =
  /"(?:\\.|[^"\\])*"|`[^`]*`|(?<![\w.$])(normalize|slugify(?: +\d+)?(?: +true| +false)?)(?!\w)|(?<![\w.)$])((?:\$\w*)?(?:\.[A-Za-z_]\w*){2,})/g;

const EVALUATOR_TEMPLATE = `results:
{{- range $job := .Files.Get "jobs.json" | fromJsonArray }}
- {{ tpl $job.text $job.parameters | toJson }}
{{- end }}
`;

export interface TemplateJob {
  readonly text: string;
  readonly parameters: JsonObject;
}

/**
 * Evaluates the Go templates of an ApplicationSet or a ResourceSet. Helm has the same template engine and Sprig
 * functions as their controllers, so each text is passed to `tpl` in a temporary chart.
 */
export async function evaluateGoTemplates(session: RenderSession, jobs: readonly TemplateJob[]): Promise<string[]> {
  const [input, cwd] = [new ToolInput(), INPUT_ROOT];
  const functions = new Set<string>();
  const adapted = jobs.map(({ text, parameters }) => ({ text: adaptToHelm(text, functions), parameters }));
  const templates = join(cwd, 'chart', 'templates');
  input.addText(join(cwd, 'chart', 'Chart.yaml'), 'apiVersion: v2\nname: template\nversion: 1.0.0\n');
  input.addText(join(cwd, 'chart', 'jobs.json'), JSON.stringify(adapted));
  input.addText(join(templates, '_argo.tpl'), [...functions].map(defineArgoFunction).join('\n'));
  input.addText(join(templates, 'results.yaml'), EVALUATOR_TEMPLATE);
  const explain = (stderr: string): string =>
    `a Go template fails: ${summarizeToolError(stderr.replace(/^.*"gotpl"|^.*\bgotpl:[\d:]+/s, ''), session.secrets)}`;
  const output = await session.run.renderer.render({
    tool: 'helm',
    args: ['template', './chart'],
    input,
    cwd,
    explain,
  });
  return output.flatMap(({ value }) => peekTexts(value, 'results'));
}

function adaptToHelm(text: string, functions: Set<string>): string {
  return text.replace(ACTION, (action) =>
    action.replace(WORD, (word, call?: string, chain?: string) => {
      if (call !== undefined) {
        functions.add(call);
        return `include "${call}"`;
      }
      if (chain === undefined) return word;
      // Argo CD allows `.a.b` when `.a` is missing. Helm allows it only when written as `(.a).b`.
      const [start = '', first = '', ...rest] = chain.split('.');
      return rest.reduce((inner, field) => `(${inner}).${field}`, `${start}.${first}`);
    }),
  );
}

/** Writes a named template that does the work of Argo CD's `normalize` or `slugify`, which Helm lacks. */
function defineArgoFunction(call: string): string {
  const normal = 'trimAll "-." (trunc 253 (regexReplaceAll "[^-a-z0-9.]" (lower .) "-"))';
  const [name, length = '50', isSmart = 'true'] = call.split(/ +/);
  const slug = `(regexReplaceAll "[-.]+" (${normal}) "-")`;
  const atWord = `{{ regexFind "^.{1,${Math.min(Number(length), 253)}}-" (print ${slug} "-") | default (trunc ${length} ${slug}) | trimAll "-" }}`;
  const body =
    name === 'normalize'
      ? `{{ ${normal} }}`
      : isSmart === 'true'
        ? atWord
        : `{{ trunc ${length} ${slug} | trimAll "-" }}`;
  return `{{ define "${call}" }}${body}{{ end }}`;
}
