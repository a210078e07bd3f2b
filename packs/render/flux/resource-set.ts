import { isObject, type JsonObject } from '../../../policies/util/json';
import type { Path } from '../../../policies/util/path';
import { evaluateGoTemplates, type TemplateJob } from '../helm/go-templates';
import { getObjectKey, peek, peekKind, peekList, peekMap, peekName, peekNamespace, peekText } from '../fields';
import { flattenLists, parseAll } from '../objects';
import { RenderError, type Locate, type RenderedObject, type Rendering } from '../rendering';
import type { RenderSession } from '../session';
import { addCommonMetadata } from './kustomization';
import { rewriteAsYaml } from './yaml-text';

const MAX_TEMPLATES = 10_000;
const RECONCILE_KEY = 'fluxcd.controlplane.io/reconcile';
const FROM_PROVIDER =
  'it takes inputs from a ResourceSetInputProvider, which podfit does not ask. Name what it would deploy in the setting targets.';
/** Matches an action of the operator's templates, or a delimiter of Helm's that must stay text. */
const ACTION_OR_BRACES = /<<((?:"(?:\\.|[^"\\])*"|`[^`]*`|[^"`])*?)>>|\{+/gs;
const STRING_OR_FUNCTION = /"(?:\\.|[^"\\])*"|`[^`]*`|(?<![\w.$])(inputs|slugify)(?!\w)/g;

/** An entry of `resources`, or the text of `resourcesTemplate`. */
interface ResourceTemplate {
  readonly content: JsonObject | string;
  readonly field: Path;
}

/** Adds the objects that a ResourceSet of the Flux operator generates: each of its templates, once for each input. */
export async function expandResourceSet(session: RenderSession, set: RenderedObject, into: Rendering): Promise<void> {
  const spec = peekMap(set.value, 'spec');
  const permutes = peekText(spec, 'inputStrategy', 'name') === 'Permute';
  const inputs = listInputs(set.value, permutes);
  if (peekList(spec, 'inputsFrom').length > 0) {
    into.gaps.push({ reason: FROM_PROVIDER, location: set.locate(['spec', 'inputsFrom']) });
    if (permutes || inputs.length === 0) return;
  }
  const templates = [
    ...listTemplates(spec, ['spec']),
    ...peekList(spec, 'steps').flatMap((step, index) => listTemplates(peekMap(step), ['spec', 'steps', index])),
  ];
  if (templates.length * inputs.length > MAX_TEMPLATES)
    throw new RenderError(`It fills more than the limit of ${MAX_TEMPLATES} templates.`);

  const fillAll = (evaluate: (job: TemplateJob) => string): { template: ResourceTemplate; filled: unknown }[] =>
    templates.flatMap((template) =>
      (inputs.length > 0 ? inputs : [{}]).map((input) => {
        const fill = (text: string): string =>
          text.includes('<<') ? evaluate({ text: toHelmTemplate(text), parameters: { inputs: input } }) : text;
        const { content } = template;
        return { template, filled: typeof content === 'string' ? fill(content) : rewriteAsYaml(content, fill) };
      }),
    );
  // The first pass only collects the texts, so that one run of Helm evaluates them all.
  const jobs: TemplateJob[] = [];
  fillAll((job) => String(jobs.push(job)));
  const results = jobs.length === 0 ? [] : (await evaluateGoTemplates(session, jobs)).reverse();

  const seen = new Set<string>();
  for (const { template, filled } of fillAll(() => results.pop() ?? '')) {
    const documents =
      typeof filled === 'string' ? parseAll(filled, 'resourcesTemplate').map(({ value }) => value) : filled;
    for (const { value } of flattenLists(documents)) {
      const isDisabled = peek(value, 'metadata', 'annotations', RECONCILE_KEY) === 'disabled';
      if (isDisabled || seen.has(getObjectKey(value))) continue;
      seen.add(getObjectKey(value));
      into.objects.push({ value, locate: createTemplateLocator(set, template) });
    }
  }
  addCommonMetadata(spec, into);
}

function listTemplates(spec: JsonObject, field: Path): ResourceTemplate[] {
  const text = peekText(spec, 'resourcesTemplate');
  return [
    ...peekList(spec, 'resources').map((each, index) => ({
      content: peekMap(each),
      field: [...field, 'resources', index],
    })),
    ...(text === undefined ? [] : [{ content: text, field: [...field, 'resourcesTemplate'] }]),
  ];
}

/** Under the strategy `Permute`, templates find an input under the name of the object that it comes from. */
function listInputs(set: JsonObject, permutes: boolean): JsonObject[] {
  const name = peekName(set);
  const provider = { apiVersion: set.apiVersion, kind: peekKind(set), name, namespace: peekNamespace(set) ?? '' };
  return peekList(set, 'spec', 'inputs')
    .filter(isObject)
    .map((input, index) => {
      // The operator's own id is a checksum. Any text that differs between the inputs gives the same workloads.
      const id = String(index);
      return permutes
        ? { id, [name.replace(/[^a-z\d]+/g, '_')]: { id, ...input, provider } }
        : { id, ...input, provider };
    });
}

/** The operator's templates are Go templates with `<<` and `>>` as delimiters, and a function `inputs`. */
function toHelmTemplate(text: string): string {
  return text.replace(ACTION_OR_BRACES, (match, action?: string) => {
    if (action === undefined) return `{{ "${match}" }}`;
    const adapted = action.replace(STRING_OR_FUNCTION, (word, name?: string) =>
      name === undefined ? word : name === 'inputs' ? '$.inputs' : 'slugify 63',
    );
    return `{{${adapted}}}`;
  });
}

/** A field can be edited only if no template action writes it. */
function createTemplateLocator({ locate }: RenderedObject, { content, field }: ResourceTemplate): Locate {
  return (path) => {
    const location = locate(typeof content === 'string' ? field : [...field, ...path]);
    const written = path.reduce<unknown>(
      (node, step) => (typeof node === 'object' && node !== null ? (node as JsonObject)[step] : node),
      content,
    );
    const isTemplated = typeof content === 'string' || (typeof written === 'string' && written.includes('<<'));
    return location && isTemplated ? { file: location.file, line: location.line } : location;
  };
}
