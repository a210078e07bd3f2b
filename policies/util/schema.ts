import * as v from 'valibot';
import { suggest } from './nearest';

/** A Valibot schema. The builders in this file give errors that read as a sentence after the setting's name. */
export type Schema = v.GenericSchema;
/** A setting's schema, and the sentence that an editor shows for it. */
export type Described = readonly [Schema, string];

const LARGEST_FIGURE = 1e9;

/** A map that rejects unknown keys and suggests the nearest known one. `noun` is what the error calls a key. */
export function map(entries: Record<string, Schema>, noun = 'key'): Schema {
  return v.strictObject(entries, ({ expected, input }) => {
    if (expected === 'never') return `is not a known ${noun}. ${suggest(String(input), Object.keys(entries))}`;
    return expected === 'Object' ? 'must be a map.' : 'is missing.';
  });
}

/** A strict map in which every key is optional and has a description. */
export function describedMap(keys: Readonly<Record<string, Described>>, noun?: string): Schema {
  const entries = Object.entries(keys).map(([key, [schema, description]]): [string, Schema] => [
    key,
    v.optional(v.pipe(schema, v.description(description))),
  ]);
  return map(Object.fromEntries(entries), noun);
}

/** A strict map in which every key is optional and all values have the same schema. */
export function mapOfEach(keys: readonly string[], value: Schema, noun: string): Schema {
  return map(Object.fromEntries(keys.map((key) => [key, v.optional(value)])), noun);
}

export function word(options: readonly string[], noun?: string): Schema {
  return v.picklist(options, ({ input, received }) => {
    const complaint = noun === undefined ? `but must be one of ${options.join(', ')}` : `which is not a known ${noun}`;
    return `is ${received}, ${complaint}. ${typeof input === 'string' ? suggest(input, options) : ''}`.trim();
  });
}

export const must = (what: string) => (issue: v.BaseIssue<unknown>) => `is ${issue.received}, but must be ${what}.`;

export const flag: Schema = v.boolean(must('true or false'));

export function figure(least: number): v.GenericSchema<number> {
  const message = must(`a number from ${least} to ${LARGEST_FIGURE}`);
  return v.pipe(v.number(message), v.minValue(least, message), v.maxValue(LARGEST_FIGURE, message));
}

export function text(form: RegExp, what: string): v.GenericSchema<string> {
  return v.pipe(v.string(must(what)), v.regex(form, must(what)));
}

export function listOf(item: Schema): v.GenericSchema<unknown[]> {
  return v.array(item, 'must be a list.');
}
