import { isList, isObject, type JsonObject } from '../../../policies/util/json';
import type { Path } from '../../../policies/util/path';
import { listAt, mapAt, overlaid, peek, peekText } from '../fields';
import { parseMap } from '../objects';
import { RenderError, Unrendered } from '../rendering';
import type { Session } from '../session';
import { dataOf, lacking, wantedBy, type Find } from './cluster';

/** Helm's own limit for an index in `--set`. */
const MOST_ITEMS = 65_536;

/** Merges the values of a Flux HelmRelease: each entry of `valuesFrom` in order, and then `values`. */
export function valuesOf(session: Session, release: JsonObject, find: Find): JsonObject {
  let values: JsonObject = {};
  for (const reference of listAt(release, 'spec', 'valuesFrom')) {
    const wanted = wantedBy(release, reference);
    const object = find(wanted);
    const isOptional = peek(reference, 'optional') === true;
    if (object === undefined && isOptional) continue;
    const data = object && dataOf(object, session.secrets);
    if (data === undefined) throw new Unrendered(`it takes values from ${lacking(wanted, object !== undefined)}`);
    const key = peekText(reference, 'valuesKey') ?? 'values.yaml';
    const text = data.get(key);
    if (text === undefined && isOptional) continue;
    if (text === undefined) throw new RenderError(`${wanted.kind} ${wanted.name} has no key ${key}.`);
    const target = peekText(reference, 'targetPath');
    values =
      target === undefined
        ? overlaid(values, parseMap(text, `${key} of ${wanted.kind} ${wanted.name}`))
        : mapAt(withValue(values, parsePath(target), peek(reference, 'literal') === true ? text : parseScalar(text)));
  }
  return overlaid(values, mapAt(release, 'spec', 'values'));
}

function parsePath(target: string): Path {
  return [...target.matchAll(/\[(\d+)\]|(?:\\.|[^.[\\])+/g)].map(([name, index]) =>
    index === undefined ? name.replace(/\\(.)/g, '$1') : Math.min(Number(index), MOST_ITEMS),
  );
}

/** Parses a value as Helm's `--set` does, or as `--set-string` does if it is quoted. */
function parseScalar(text: string): unknown {
  if (/^(["']).*\1$/s.test(text)) return text.slice(1, -1);
  if (/^\{.*\}$/s.test(text)) return text.slice(1, -1).split(',').map(parseScalar);
  return /^(?:true|false|null|0|-?[1-9]\d*)$/i.test(text) ? JSON.parse(text.toLowerCase()) : text;
}

function withValue(holder: unknown, [step, ...rest]: Path, value: unknown): unknown {
  if (step === undefined) return value;
  if (typeof step === 'string')
    return { ...(isObject(holder) && holder), [step]: withValue(peek(holder, step), rest, value) };
  const list = isList(holder) ? holder : [];
  const length = Math.max(list.length, step + 1);
  return Array.from({ length }, (_, index) =>
    index === step ? withValue(list[index], rest, value) : (list[index] ?? null),
  );
}
