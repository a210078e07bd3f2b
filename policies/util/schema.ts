import * as v from 'valibot';
import type { DescribedSchema } from './described-schema';
import { suggestName } from './nearest';

/** A Valibot schema. The builders in this file give errors that read as a sentence after the setting's name. */
export type Schema = v.GenericSchema;

const MAX_NUMBER = 1e9;

/** A map that rejects unknown keys and suggests the nearest known one. `noun` is what the error calls a key. */
export function strictMap(entries: Record<string, Schema>, noun = 'key'): Schema {
  return v.strictObject(entries, ({ expected, input }) => {
    if (expected === 'never') return `is not a known ${noun}. ${suggestName(String(input), Object.keys(entries))}`;
    return expected === 'Object' ? 'must be a map.' : 'is missing.';
  });
}

/** A strict map in which every key is optional and has a description. */
export function describedMap(keys: Readonly<Record<string, DescribedSchema>>, noun?: string): Schema {
  const entries = Object.entries(keys).map(([key, [schema, description]]): [string, Schema] => [
    key,
    v.optional(v.pipe(schema as Schema, v.description(description))),
  ]);
  return strictMap(Object.fromEntries(entries), noun);
}

/** A strict map in which every key is optional and all values have the same schema. */
export function mapOfEach(keys: readonly string[], value: Schema, noun: string): Schema {
  return strictMap(Object.fromEntries(keys.map((key) => [key, v.optional(value)])), noun);
}

export function oneOf(options: readonly string[], noun?: string): Schema {
  return v.picklist(options, ({ input, received }) => {
    const complaint = noun === undefined ? `but must be one of ${options.join(', ')}` : `which is not a known ${noun}`;
    return `is ${received}, ${complaint}. ${typeof input === 'string' ? suggestName(input, options) : ''}`.trim();
  });
}

export const mustBe = (what: string) => (issue: v.BaseIssue<unknown>) => `is ${issue.received}, but must be ${what}.`;

export const booleanSchema: Schema = v.boolean(mustBe('true or false'));

export function numberFrom(min: number): v.GenericSchema<number> {
  const message = mustBe(`a number from ${min} to ${MAX_NUMBER}`);
  return v.pipe(v.number(message), v.minValue(min, message), v.maxValue(MAX_NUMBER, message));
}

export function textMatching(form: RegExp, what: string): v.GenericSchema<string> {
  return v.pipe(v.string(mustBe(what)), v.regex(form, mustBe(what)));
}

export function listSchema(item: Schema): v.GenericSchema<unknown[]> {
  return v.array(item, 'must be a list.');
}
