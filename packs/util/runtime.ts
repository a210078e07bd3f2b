import type * as V8 from 'node:v8';

const V8_VERSION = parseInt(process.versions.v8);
/** From V8 13 (Node 24), the heap's young generation may grow four times as large as before. */
const HAS_LARGE_YOUNG_GENERATION = V8_VERSION >= 13;
/** The usual size up to Node 22. V8 does not report the real one, and too high a guess would reject valid input. */
const YOUNG_GENERATION_BYTES = 48 * 2 ** 20;

function v8(): typeof V8 {
  return require('node:v8') as typeof V8;
}

/**
 * Returns how many more bytes the heap can retain. V8's limit includes the young generation, which holds only
 * short-lived objects, so that is subtracted.
 */
export function getFreeHeapBytes(): number {
  const { heap_size_limit: limit, used_heap_size: used } = v8().getHeapStatistics();
  return limit - YOUNG_GENERATION_BYTES - used;
}

/** Sets V8 flags for a run of a second or two. The defaults suit a server, and would not pay off in that time. */
export function tuneForLongRun(): void {
  // podfit makes many short-lived objects, and by default the young generation would take most of the run to grow to a
  // useful size. From V8 13, growing it would double the peak memory and save no time.
  v8().setFlagsFromString(`--semi-space-growth-factor=${HAS_LARGE_YOUNG_GENERATION ? 1 : 16}`);
  // With less inlining, the optimising compiler finishes sooner.
  v8().setFlagsFromString('--max-inlined-bytecode-size-cumulative=100');
  // V8 11 is slow to start optimising long functions. Later versions have a faster compiler tier for that, and print a
  // warning for these flags.
  if (V8_VERSION !== 11) return;
  v8().setFlagsFromString('--ticks-before-optimization=0');
  v8().setFlagsFromString('--bytecode-size-allowance-per-tick=100000');
}
