import { setTimeout } from 'node:timers/promises';
import { isDeepStrictEqual } from 'node:util';
import { isList, isObject } from '../../policies/util/json';
import type { ManifestDocument } from '../manifests/document';
import type { Renderer, RenderRecord } from '../render/tools/renderer';

const STAND_IN = 'random';
/** Splits a text into words and the separators between them. */
const SEPARATOR = /([-_.:\s])/;
/** Charts print the time in whole seconds, so two renders show it only if they are this far apart. */
const CLOCK_TICK_MS = 1000;
/** Sizing reads these fields, so they keep the value that was drawn. */
const SIZE_FIELDS = ['resources', 'replicas'];

/**
 * Hides what a chart draws anew at each render, such as a random name or the checksum of a generated password.
 *
 * A release that the change leaves alone is rendered once for both sides, so it cannot differ. For the others, this
 * renders the same input again. Whatever differs is random, and becomes the word `random` on both sides:
 * `migrate-x7k2p` and `migrate-b9q4z` are both `migrate-random`.
 */
export class RandomValues {
  private readonly checked = new Set<RenderRecord>();

  constructor(private readonly renderer: Renderer) {}

  /** Takes the renders that each side asked for. If it changes an output, the sides must be read again. */
  async mask(before: ReadonlySet<RenderRecord>, after: ReadonlySet<RenderRecord>): Promise<boolean> {
    const listOwn = (own: ReadonlySet<RenderRecord>, other: ReadonlySet<RenderRecord>): RenderRecord[] =>
      [...own].filter((record) => record.call.tool === 'helm' && !other.has(record) && !this.checked.has(record));
    const [old, current] = [listOwn(before, after), listOwn(after, before)];
    if (old.length === 0) return false;
    for (const record of [...old, ...current]) this.checked.add(record);
    // Most charts draw nothing, which one more render of the new side shows.
    const seconds = new Map(await Promise.all(current.map(async (each) => [each, await this.sample(each)] as const)));
    const varies = async ([record, second]: readonly [RenderRecord, unknown]): Promise<boolean> =>
      !isDeepStrictEqual(toValues(await readOutput(record.output)), second);
    if (!(await Promise.all([...seconds].map(varies))).includes(true)) return false;

    await setTimeout(CLOCK_TICK_MS);
    const maskRecord = async (record: RenderRecord): Promise<void> => {
      const documents = await readOutput(record.output);
      const samples = await Promise.all([seconds.get(record) ?? this.sample(record), this.sample(record)]);
      if (documents.length === 0 || samples.some(({ length }) => length !== documents.length)) return;
      record.output = Promise.resolve(
        documents.map((each, index) => ({
          ...each,
          value: maskValue(
            each.value,
            samples.map((values) => values[index]),
          ),
        })),
      );
    };
    await Promise.all([...old, ...current].map(maskRecord));
    return true;
  }

  private async sample({ call }: RenderRecord): Promise<unknown[]> {
    return toValues(await readOutput(this.renderer.runTool(call)));
  }
}

/** A render that failed has no documents. Its error is reported with its target. */
async function readOutput(output: RenderRecord['output']): Promise<ManifestDocument[]> {
  const [result] = await Promise.allSettled([output]);
  return result.status === 'fulfilled' && Array.isArray(result.value) ? result.value : [];
}

function toValues(documents: readonly ManifestDocument[]): unknown[] {
  return documents.map(({ value }) => value);
}

/** Replaces each scalar in `value` that another render of the same input gave differently. */
export function maskValue(value: unknown, others: readonly unknown[]): unknown {
  const maskAt = (inner: unknown, key: string | number): unknown =>
    maskValue(
      inner,
      others.map((other) =>
        typeof other === 'object' && other !== null ? (Reflect.get(other, key) as unknown) : undefined,
      ),
    );
  if (isList(value)) return value.map(maskAt);
  if (isObject(value))
    return Object.fromEntries(
      Object.entries(value).map(([key, inner]) => [key, SIZE_FIELDS.includes(key) ? inner : maskAt(inner, key)]),
    );
  if (others.every((other) => other === value)) return value;
  // An unquoted checksum or suffix is sometimes all digits, so numbers are masked like text.
  const [own = [], ...rest] = [value, ...others].map((each) => String(each).split(SEPARATOR));
  const head = own.findIndex((word, index) => rest.some((words) => words[index] !== word));
  const tail = own.toReversed().findIndex((word, index) => rest.some((words) => words.at(-1 - index) !== word));
  if (head < 0 || tail < 0) return STAND_IN;
  return [...own.slice(0, head), STAND_IN, ...own.slice(Math.max(own.length - tail, head + 1))].join('');
}
