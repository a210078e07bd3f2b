import type * as V8 from 'node:v8';

const V8_VERSION = parseInt(process.versions.v8);
/** From V8 13, which Node 24 has, the young generation may grow four times as large. */
const HAS_LARGE_YOUNG = V8_VERSION >= 13;
/** The usual size up to Node 22. V8 does not tell the real one, and a guess that is too high would refuse good input. */
const YOUNG_GENERATION_BYTES = 48 * 2 ** 20;

function v8(): typeof V8 {
  return require('node:v8') as typeof V8;
}

/** The bytes that can still be kept. The heap's limit includes the young generation, which keeps nothing for long. */
export function heapLeft(): number {
  const { heap_size_limit: limit, used_heap_size: used } = v8().getHeapStatistics();
  return limit - YOUNG_GENERATION_BYTES - used;
}

/** V8's defaults suit a server. A run of a second or two would be over before they paid off. */
export function tuneForLongRun(): void {
  // There is much short-lived garbage, and the young heap would take most of the run to grow into it.
  // The large one would double the peak of memory and save no time, so that one stays as it is.
  v8().setFlagsFromString(`--semi-space-growth-factor=${HAS_LARGE_YOUNG ? 1 : 16}`);
  // With less inlining the optimiser is done sooner.
  v8().setFlagsFromString('--max-inlined-bytecode-size-cumulative=100');
  // It starts late on a long function. Later versions have a quicker tier for that, and complain of these flags.
  if (V8_VERSION !== 11) return;
  v8().setFlagsFromString('--ticks-before-optimization=0');
  v8().setFlagsFromString('--bytecode-size-allowance-per-tick=100000');
}
