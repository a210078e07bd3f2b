import type { Edit } from '../../../policies/util/edit';
import { InputError } from '../../../policies/util/input-error';
import type { JsonObject } from '../../../policies/util/json';
import { LineIndex } from '../lines';
import type { YamlOutline } from '../yaml/outline';
import { YamlText } from '../yaml/read';
import { Splicer, UNSAFE_TO_EDIT, type YamlNode } from './splicer';
import { applySplices, type Splice } from './splices';
import { DocumentStyle } from './style';
import { copyWithEdits, isCollection, isSameValue } from './values';

/** The edits of one workload, in order. Either all of them are applied, or none. */
export type EditGroup = readonly Edit[];

/** The splices that apply a group of edits, or the reason why the group cannot be applied. */
export type SpliceResult = readonly Splice[] | string;

/**
 * Turns edits of a YAML or JSON document's value into splices of its text, with one result for each group. The splices
 * are meant to be applied together. Comments and formatting outside the edited fields stay as they are.
 */
export function editDocument(text: string, groups: readonly EditGroup[], isValues = false): SpliceResult[] {
  const read = readYaml(text);
  if (read === undefined) return groups.map(() => UNSAFE_TO_EDIT);
  // The YAML parser also gives the positions in JSON, but edited JSON must stay valid JSON.
  const json = /^\s*[{[]/.test(text) ? parseJson(text) : undefined;
  const root = { entry: read.root.entry, value: json ?? read.root.value };
  const splicer = new Splicer(read.outline, root, new DocumentStyle(text, json !== undefined, isValues));
  const results = groups.map((group) => splicer.computeSplices(group));

  // As a safety check, the edited text must parse to exactly the original value plus the edits.
  const edited = applySplices(
    text,
    results.flatMap((result) => (typeof result === 'string' ? [] : result)),
  );
  const wanted = copyWithEdits(root.value, groups.filter((_, index) => typeof results[index] !== 'string').flat());
  const reread = json === undefined ? readYaml(edited)?.root.value : parseJson(edited);
  if (isSameValue(reread, wanted, isValues ? () => true : undefined)) return results;
  return results.map((result) => (typeof result === 'string' ? result : UNSAFE_TO_EDIT));
}

/** Creates a splicer for asking whether edits of a YAML text are possible. Returns undefined if none would be. */
export function createSplicer(text: string): Splicer | undefined {
  const read = readYaml(text);
  return read && new Splicer(read.outline, read.root, new DocumentStyle(text, false));
}

/** Returns undefined unless the text is exactly one valid map or list. */
function readYaml(text: string): { outline: YamlOutline; root: YamlNode<JsonObject> } | undefined {
  const yaml = new YamlText(text, new LineIndex(text));
  try {
    const [root, other] = yaml.read({ start: 0, text });
    if (other !== undefined || !isCollection(root?.value) || root.droppedText?.length) return undefined;
    return { outline: yaml.outline, root: { entry: root.entry, value: root.value } };
  } catch (error) {
    if (error instanceof InputError) return undefined;
    throw error;
  }
}

function parseJson(text: string): JsonObject | undefined {
  try {
    return JSON.parse(text) as JsonObject;
  } catch {
    return undefined;
  }
}
