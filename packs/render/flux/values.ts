import { isList, isObject, type JsonObject } from '../../../policies/util/json';
import type { Path } from '../../../policies/util/path';
import { peekList, peekMap, mergeValues, peek, peekText } from '../fields';
import { parseMap } from '../objects';
import { RenderError, NotRenderedError } from '../rendering';
import type { RenderSession } from '../session';
import { readConfigData, describeUnreadable, readFluxReference, type FindObject } from './references';

/** Helm's own limit for an index in `--set`. */
const MAX_LIST_INDEX = 65_536;

/** Merges the values of a Flux HelmRelease: each entry of `valuesFrom` in order, and then `values`. */
export function mergeReleaseValues(session: RenderSession, release: JsonObject, find: FindObject): JsonObject {
  let values: JsonObject = {};
  for (const reference of peekList(release, 'spec', 'valuesFrom')) {
    const wanted = readFluxReference(release, reference);
    const object = find(wanted);
    const isOptional = peek(reference, 'optional') === true;
    if (object === undefined && isOptional) continue;
    const data = object && readConfigData(object, session.secrets);
    if (data === undefined)
      throw new NotRenderedError(`it takes values from ${describeUnreadable(wanted, object !== undefined)}`);
    const key = peekText(reference, 'valuesKey') ?? 'values.yaml';
    const text = data.get(key);
    if (text === undefined && isOptional) continue;
    if (text === undefined) throw new RenderError(`${wanted.kind} ${wanted.name} has no key ${key}.`);
    const target = peekText(reference, 'targetPath');
    values =
      target === undefined
        ? mergeValues(values, parseMap(text, `${key} of ${wanted.kind} ${wanted.name}`))
        : peekMap(
            setValueAt(
              values,
              parseTargetPath(target),
              peek(reference, 'literal') === true ? text : parseSetValue(text),
            ),
          );
  }
  return mergeValues(values, peekMap(release, 'spec', 'values'));
}

function parseTargetPath(target: string): Path {
  return [...target.matchAll(/\[(\d+)\]|(?:\\.|[^.[\\])+/g)].map(([name, index]) =>
    index === undefined ? name.replace(/\\(.)/g, '$1') : Math.min(Number(index), MAX_LIST_INDEX),
  );
}

/** Parses a value as Helm's `--set` does, or as `--set-string` does if it is quoted. */
function parseSetValue(text: string): unknown {
  if (/^(["']).*\1$/s.test(text)) return text.slice(1, -1);
  if (/^\{.*\}$/s.test(text)) return text.slice(1, -1).split(',').map(parseSetValue);
  return /^(?:true|false|null|0|-?[1-9]\d*)$/i.test(text) ? JSON.parse(text.toLowerCase()) : text;
}

function setValueAt(holder: unknown, [step, ...rest]: Path, value: unknown): unknown {
  if (step === undefined) return value;
  if (typeof step === 'string')
    return { ...(isObject(holder) && holder), [step]: setValueAt(peek(holder, step), rest, value) };
  const list = isList(holder) ? holder : [];
  const length = Math.max(list.length, step + 1);
  return Array.from({ length }, (_, index) =>
    index === step ? setValueAt(list[index], rest, value) : (list[index] ?? null),
  );
}
