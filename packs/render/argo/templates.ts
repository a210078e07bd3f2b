import type { JsonObject } from '../../../policies/util/json';
import { mapStrings, peek, peekScalar } from '../fields';
import type { RenderSession } from '../session';
import { evaluateGoTemplates, type TemplateJob } from '../helm/go-templates';

const PLACEHOLDER = /\{\{(.*?)\}\}/gs;
const ONLY_FIELDS = /^\s*((?:\.[A-Za-z_]\w*)+)\s*$/;

/** What is needed to fill the templates of one ApplicationSet. `isGoTemplate` is its `goTemplate` field. */
export interface TemplateContext {
  readonly session: RenderSession;
  readonly isGoTemplate: boolean;
}

/** Returns a copy of the template for each set of parameters, with the placeholders in keys and values filled in. */
export async function fillTemplate(
  { session, isGoTemplate }: TemplateContext,
  template: JsonObject,
  sets: readonly JsonObject[],
): Promise<JsonObject[]> {
  const fillAll = (fillText: (job: TemplateJob) => string): JsonObject[] =>
    sets.map((parameters) => {
      const fill = (text: string): string => fillText({ text, parameters });
      return mapStrings(template, fill, fill) as JsonObject;
    });
  if (!isGoTemplate)
    return fillAll(({ text, parameters }) => replacePlaceholders(text, (name) => parameters[name.trim()]).text);

  // Most Go templates only refer to fields. Those are filled here, and Helm is run only for the rest.
  const byFields = ({ text, parameters }: TemplateJob): ReturnType<typeof replacePlaceholders> =>
    replacePlaceholders(text, (action) => {
      const fields = ONLY_FIELDS.exec(action)?.[1];
      return fields && peek(parameters, ...fields.split('.').slice(1));
    });
  const jobs: TemplateJob[] = [];
  const filled = fillAll((job) => {
    const { text, isWhole } = byFields(job);
    if (!isWhole) jobs.push(job);
    return text;
  });
  if (jobs.length === 0) return filled;
  const results = (await evaluateGoTemplates(session, jobs)).reverse();
  return fillAll((job) => {
    const { text, isWhole } = byFields(job);
    return isWhole ? text : (results.pop() ?? '');
  });
}

/** As in Argo CD, a placeholder that does not resolve to a string is left as it is. */
function replacePlaceholders(template: string, find: (name: string) => unknown): { text: string; isWhole: boolean } {
  let isWhole = true;
  const text = template.replace(PLACEHOLDER, (placeholder, name: string) => {
    const value = find(name);
    isWhole &&= typeof value === 'string';
    return typeof value === 'string' ? value : placeholder;
  });
  return { text, isWhole };
}

/**
 * Flattens parameters to strings with names such as `cluster.name`. Selectors always see this form, and so do templates
 * without `goTemplate`.
 */
export function flattenParameters(value: unknown, prefix = ''): Record<string, string> {
  if (typeof value !== 'object' || value === null)
    return { [prefix]: value === null ? '<nil>' : (peekScalar(value) ?? '') };
  const parts = Object.entries(value).map(([key, inner]) =>
    flattenParameters(inner, prefix === '' ? key : `${prefix}.${key}`),
  );
  return Object.fromEntries(parts.flatMap((part) => Object.entries(part)));
}
