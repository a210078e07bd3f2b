import { isList, isObject, type JsonObject } from '../../../policies/util/json';
import { peek, scalarAt } from '../fields';
import type { Session } from '../session';
import { evaluateGoTemplates, type TemplateJob } from './go-templates';

const PLACEHOLDER = /\{\{(.*?)\}\}/gs;
const ONLY_FIELDS = /^\s*((?:\.[A-Za-z_]\w*)+)\s*$/;

/** How one ApplicationSet fills its templates. */
export interface Filler {
  readonly session: Session;
  readonly isGo: boolean;
}

/** A copy of the template for each set of parameters, with every key and text filled in. */
export async function fill(
  { session, isGo }: Filler,
  template: JsonObject,
  sets: readonly JsonObject[],
): Promise<JsonObject[]> {
  const fillAll = (fillText: (job: TemplateJob) => string): JsonObject[] =>
    sets.map((parameters) => mapTexts(template, (text) => fillText({ text, parameters })) as JsonObject);
  if (!isGo) return fillAll(({ text, parameters }) => replaceNames(text, (name) => parameters[name.trim()]).text);

  // Most templates only name fields, and then need no Helm.
  const byFields = ({ text, parameters }: TemplateJob): ReturnType<typeof replaceNames> =>
    replaceNames(text, (action) => {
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

/** As in Argo CD, a placeholder that names no text stays. */
function replaceNames(template: string, find: (name: string) => unknown): { text: string; isWhole: boolean } {
  let isWhole = true;
  const text = template.replace(PLACEHOLDER, (placeholder, name: string) => {
    const value = find(name);
    isWhole &&= typeof value === 'string';
    return typeof value === 'string' ? value : placeholder;
  });
  return { text, isWhole };
}

function mapTexts(value: unknown, change: (text: string) => string): unknown {
  if (typeof value === 'string') return change(value);
  if (isList(value)) return value.map((item) => mapTexts(item, change));
  if (!isObject(value)) return value;
  return Object.fromEntries(Object.entries(value).map(([key, inner]) => [change(key), mapTexts(inner, change)]));
}

/** Without `goTemplate` parameters are texts under names such as `cluster.name`. Selectors always see them so. */
export function flatten(value: unknown, prefix = ''): Record<string, string> {
  if (typeof value !== 'object' || value === null)
    return { [prefix]: value === null ? '<nil>' : (scalarAt(value) ?? '') };
  const parts = Object.entries(value).map(([key, inner]) => flatten(inner, prefix === '' ? key : `${prefix}.${key}`));
  return Object.fromEntries(parts.flatMap((part) => Object.entries(part)));
}
