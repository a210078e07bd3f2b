import * as v from 'valibot';
import { groupBy } from '../util/group-by';
import { InputError } from '../util/input-error';
import { formatPath } from '../util/path';
import { printable } from '../util/printable';
import { listSchema, mustBe, strictMap, textMatching } from '../util/schema';
import { peek } from '../kubernetes/field-reader';
import { parseQuantity } from '../kubernetes/quantity';
import { compareEntries, formatEntrySize, type BaselineEntry, type BaselineSections } from '../rules/baseline';

// The stored form of a baseline. Users commit this file, so every later release must read version 1.

const VERSION = 1;
const MAX_COUNT = 100_000;

interface StoredEntry {
  readonly rule: string;
  readonly workload: string;
  /** How many equal entries this one stands for. */
  readonly count?: number;
  readonly size?: Readonly<Record<string, string>>;
}

function buildSchema(): v.GenericSchema {
  const [aQuantity, aCount] = [
    mustBe('a quantity in quotes, such as "512Mi"'),
    mustBe(`a whole number from 1 to ${MAX_COUNT}`),
  ];
  const quantity = v.pipe(
    v.string(aQuantity),
    v.check((text) => typeof parseQuantity(text) === 'bigint', aQuantity),
  );
  const entry = strictMap({
    rule: textMatching(/\S/, 'the id of a rule'),
    workload: textMatching(/\S/, 'a title such as "Deployment shop/web"'),
    count: v.optional(
      v.pipe(v.number(aCount), v.integer(aCount), v.minValue(1, aCount), v.maxValue(MAX_COUNT, aCount)),
    ),
    size: v.optional(v.record(v.string(), quantity, 'must be a map.')),
  });
  const sections = v.pipe(
    v.custom((value) => !Array.isArray(value), 'must be a map, not a list.'),
    v.record(v.string(), listSchema(entry), 'must be a map.'),
  );
  return strictMap({ version: v.literal(VERSION, mustBe(String(VERSION))), sections });
}

/** Throws an InputError that says what is wrong with the text. */
export function parseBaseline(text: string): BaselineSections {
  const stored = parseJson(text);
  const version = peek(stored, 'version');
  if (typeof version === 'number' && version > VERSION)
    throw new InputError(`It has version ${version}, and this podfit reads version ${VERSION}. Upgrade podfit.`);
  const [issue] = v.safeParse(buildSchema(), stored, { abortEarly: true }).issues ?? [];
  if (issue) {
    const path = formatPath((issue.path ?? []).map(({ key }) => (typeof key === 'number' ? key : String(key))));
    throw new InputError(printable(`${path === '' ? 'It' : `Its ${path}`} ${issue.message.trim()}`));
  }
  const { sections } = stored as { sections: Record<string, StoredEntry[]> };
  return new Map(Object.entries(sections).map(([name, entries]) => [name, entries.flatMap(fromStored)]));
}

/** Everything is sorted and nothing depends on the time or on a line, so the same findings give the same bytes. */
export function formatBaseline(sections: BaselineSections): string {
  const sorted = [...sections.keys()]
    .sort()
    .map((name): [string, StoredEntry[]] => [name, toStored(sections.get(name) ?? [])]);
  return `${JSON.stringify({ version: VERSION, sections: Object.fromEntries(sorted) }, null, 2)}\n`;
}

function parseJson(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch (error) {
    const conflict = text.split('\n').findIndex((line) => line.startsWith('<<<<<<<'));
    if (conflict >= 0) throw new InputError('It holds an unresolved merge conflict.', conflict + 1);
    throw new InputError(
      text.trim() === '' ? 'It is empty.' : printable(`It is not JSON: ${(error as Error).message}.`),
    );
  }
}

function fromStored({ rule, workload, count = 1, size = {} }: StoredEntry): BaselineEntry[] {
  const amounts = Object.entries(size).map(([key, text]) => [key, parseQuantity(text) as bigint] as const);
  return Array.from({ length: count }, () => ({ rule, workload, size: new Map(amounts) }));
}

function toStored(entries: readonly BaselineEntry[]): StoredEntry[] {
  const stored = entries.toSorted(compareEntries).map((entry) => ({
    workload: entry.workload,
    rule: entry.rule,
    ...(entry.size.size > 0 && { size: formatEntrySize(entry) }),
  }));
  return [...groupBy(stored, (entry) => JSON.stringify(entry)).values()].map((equals) =>
    equals.length > 1 ? { ...equals[0], count: equals.length } : equals[0],
  );
}
