import type { JsonObject } from '../util/json';
import { peekList, peekText } from './field-reader';
import { ONE, type Quantity } from './quantity';

/** A maximum heap size that a container's environment or command line gives to its runtime. */
export interface StatedHeap {
  /** The flag or the variable, such as `-Xmx`. */
  readonly setting: string;
  /** The memory that the container needs for that heap, with room for the rest of the process. */
  readonly neededMemory: Quantity;
}

interface HeapSetting {
  /** Captures the setting's name, its number, and the first letter of any unit. */
  readonly pattern: RegExp;
  readonly defaultUnit: string;
  /** The share of a container's memory that the heap can safely take. */
  readonly percent: bigint;
}

// The JVM and Node need much memory beside the heap. Go's limit covers nearly all of the process, and its garbage
// collector's guide (go.dev/doc/gc-guide) advises 5 to 10% of room.
const HEAP_SETTINGS: readonly HeapSetting[] = [
  { pattern: /(-Xmx|-XX:MaxHeapSize(?==))=?(\d{1,15})([kKmMgGtT]?)\b/g, defaultUnit: 'B', percent: 80n },
  { pattern: /(--max[-_]old[-_]space[-_]size)[= ](\d{1,15})()\b/g, defaultUnit: 'M', percent: 80n },
  { pattern: /\b(GOMEMLIMIT)=(\d{1,15})(?:([KMGT])iB|B)?\b/g, defaultUnit: 'B', percent: 90n },
];
const ANY_SETTING = /-Xmx|MaxHeapSize|old.space.size|GOMEMLIMIT/;
const UNITS = 'BKMGT';

/** Finds the largest heap that a container states. A value from a ConfigMap or from the image cannot be seen. */
export function readStatedHeap(container: JsonObject): StatedHeap | undefined {
  if ((container.env ?? container.command ?? container.args) === undefined) return undefined;
  const text = [
    ...peekList(container, 'env').map((each) => `${peekText(each, 'name') ?? ''}=${peekText(each, 'value') ?? ''}`),
    ...[...peekList(container, 'command'), ...peekList(container, 'args')].filter((word) => typeof word === 'string'),
  ].join(' ');
  if (!ANY_SETTING.test(text)) return undefined;
  let largest: StatedHeap | undefined;
  for (const { pattern, defaultUnit, percent } of HEAP_SETTINGS) {
    for (const [, setting = '', digits = '0', unit = ''] of text.matchAll(pattern)) {
      const bytes = BigInt(digits) * 1024n ** BigInt(UNITS.indexOf(unit.toUpperCase() || defaultUnit));
      const neededMemory = (bytes * ONE * 100n) / percent;
      if (neededMemory > (largest?.neededMemory ?? 0n)) largest = { setting, neededMemory };
    }
  }
  return largest;
}
