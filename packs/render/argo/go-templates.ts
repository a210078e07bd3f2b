import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { JsonObject } from '../../../policies/util/json';
import { textsAt } from '../fields';
import { parseFirst } from '../objects';
import type { Session } from '../session';
import { causeIn } from '../tools/cause';

const ACTION = /\{\{(?:"(?:\\.|[^"\\])*"|`[^`]*`|[^"`])*?\}\}/gs;
/** A string, one of Argo CD's own functions, or a chain of fields. */
const WORD =
  /"(?:\\.|[^"\\])*"|`[^`]*`|(?<![\w.$])(normalize|slugify(?: +\d+)?(?: +true| +false)?)(?!\w)|(?<![\w.)$])((?:\$\w*)?(?:\.[A-Za-z_]\w*){2,})/g;

const EVALUATE = `results:
{{- range $job := .Files.Get "jobs.json" | fromJsonArray }}
- {{ tpl $job.text $job.parameters | toJson }}
{{- end }}
`;

export interface TemplateJob {
  readonly text: string;
  readonly parameters: JsonObject;
}

/** Helm has Go's templates and Sprig, as Argo CD does. So each text goes through `tpl` in a chart made for that. */
export function evaluateGoTemplates(session: Session, jobs: readonly TemplateJob[]): Promise<string[]> {
  return session.inFolder(async (cwd) => {
    const functions = new Set<string>();
    const adapted = jobs.map(({ text, parameters }) => ({ text: adapt(text, functions), parameters }));
    const templates = join(cwd, 'chart', 'templates');
    mkdirSync(templates, { recursive: true });
    writeFileSync(join(cwd, 'chart', 'Chart.yaml'), 'apiVersion: v2\nname: template\nversion: 1.0.0\n');
    writeFileSync(join(cwd, 'chart', 'jobs.json'), JSON.stringify(adapted));
    writeFileSync(join(templates, '_argo.tpl'), [...functions].map(define).join('\n'));
    writeFileSync(join(templates, 'results.yaml'), EVALUATE);
    const explain = (stderr: string): string =>
      `a Go template fails: ${causeIn(stderr.replace(/^.*"gotpl"|^.*\bgotpl:[\d:]+/s, ''), session.secrets)}`;
    const output = await session.runner.run({ tool: 'helm', args: ['template', './chart'], cwd, explain });
    return textsAt(parseFirst(output, "Helm's output"), 'results');
  });
}

function adapt(text: string, functions: Set<string>): string {
  return text.replace(ACTION, (action) =>
    action.replace(WORD, (word, call?: string, chain?: string) => {
      if (call !== undefined) {
        functions.add(call);
        return `include "${call}"`;
      }
      if (chain === undefined) return word;
      // In Helm a field of what is missing is an error, unless that stands in brackets. In Argo CD it is none.
      const [start = '', first = '', ...rest] = chain.split('.');
      return rest.reduce((inner, field) => `(${inner}).${field}`, `${start}.${first}`);
    }),
  );
}

function define(call: string): string {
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
