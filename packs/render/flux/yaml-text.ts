import { InputError } from '../../../policies/util/input-error';
import type { JsonObject } from '../../../policies/util/json';
import { readDocuments } from '../../manifests/documents';
import { mapStrings, peek } from '../fields';

/** A string that matches this pattern is quoted when Flux writes it as YAML, and so stays a string. */
const NEEDS_QUOTES = /^[\s,[\]{}#&*!|>'"%@`]|^[-?:] |: | #|\n|[\s:]$/;

/**
 * Rewrites the strings of an object as Flux does with variables and templates. Flux edits the object's YAML text and
 * parses it again, so `replicas: ${COUNT}` becomes a number.
 */
export function rewriteAsYaml(object: JsonObject, rewrite: (text: string) => string): JsonObject {
  const rewriteValue = (text: string): unknown => {
    const result = rewrite(text);
    if (result === text || NEEDS_QUOTES.test(text)) return result;
    const [document] = readDocuments(`value: ${result}`);
    return document === undefined || document instanceof InputError ? result : peek(document.value, 'value');
  };
  return mapStrings(object, rewriteValue, rewrite) as JsonObject;
}
