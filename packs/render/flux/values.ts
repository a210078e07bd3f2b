import { deepCopy, isObject, type JsonObject } from '../../../policies/util/json';
import { mergeValues, peek, peekList, peekMap, peekText } from '../fields';
import { parseFirst } from '../objects';
import { NotRenderedError, RenderError } from '../rendering';
import type { RenderSession } from '../session';
import { hasCiphertext, markEncryptedValues } from '../unknown/sops';
import { describeDependence } from '../unknown/unknown-values';
import {
  describeUnreadable,
  findConfigData,
  mayBeAbsent,
  readFluxReference,
  type FindObject,
  type FluxReference,
} from './references';
import { setTargetPath } from './set-value';

/**
 * Merges the values of a Flux HelmRelease: each entry of `valuesFrom` in order, and then `values`.
 *
 * Flux also merges `values` before each entry with a `targetPath`, and then edits the result in place. That result
 * shares nested maps with `values`, so a nested `targetPath` often wins over `values`, and a top-level one never does.
 * The steps here share maps in the same way.
 */
export function mergeReleaseValues(session: RenderSession, release: JsonObject, find: FindObject): JsonObject {
  const inline = deepCopy(peekMap(release, 'spec', 'values'));
  let values: JsonObject = {};
  for (const entry of peekList(release, 'spec', 'valuesFrom')) {
    const reference = readFluxReference(release, entry);
    const data = findConfigData(reference, find, session.secrets);
    const key = peekText(entry, 'valuesKey') ?? 'values.yaml';
    const text = data?.get(key);
    if (text === undefined && (data ? peek(entry, 'optional') === true : mayBeAbsent(entry, reference, find))) continue;
    if (text === undefined && data) throw new RenderError(`${reference.kind} ${reference.name} has no key ${key}.`);
    const target = peekText(entry, 'targetPath');
    if (target === undefined) {
      values = mergeValues(values, parseValues(session, reference, key, text));
      continue;
    }
    const cause = `which comes from ${describeUnreadable(reference, text !== undefined)}`;
    const isKnown = text !== undefined && !hasCiphertext(text);
    const value = isKnown ? text : session.unknownValues.toToken({ name: `the value ${target}`, cause });
    values = mergeValues(values, inline);
    setTargetPath(values, target, value, peek(entry, 'literal') === true);
  }
  return mergeValues(values, inline);
}

/** Parses a whole values file. If even its keys are unknown, it could set anything, and no stand-in can replace it. */
function parseValues(session: RenderSession, reference: FluxReference, key: string, text?: string): JsonObject {
  const origin = `${key} of ${reference.kind} ${reference.name}`;
  const parsed = parseFirst(text ?? '', origin) ?? {};
  const unreadable = describeUnreadable(reference, text !== undefined);
  if (text === undefined || hasCiphertext(text)) {
    // SOPS stores a file of another format as one value, under the key `data`.
    const hasKeys = text !== undefined && isObject(parsed) && typeof parsed.data !== 'string';
    if (!hasKeys) throw new NotRenderedError(`it takes values from ${unreadable}`);
    return markEncryptedValues(session.unknownValues, parsed, `which comes from ${unreadable}`);
  }
  if (isObject(parsed)) return deepCopy(parsed);
  const unknowns = session.unknownValues.findIn(text);
  throw unknowns.length > 0
    ? new NotRenderedError(describeDependence(unknowns))
    : new RenderError(`${origin} must be a map.`);
}
