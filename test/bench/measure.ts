import { spawnSync } from 'node:child_process';
import { closeSync, existsSync, mkdtempSync, openSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

export const SCRATCH = mkdtempSync(join(tmpdir(), 'podfit-bench-'));
process.on('exit', () => rmSync(SCRATCH, { recursive: true, force: true }));

export interface Sample {
  readonly seconds: number;
  /** NaN where it was not measured. */
  readonly mebibytes: number;
}

const GNU_TIME = process.platform === 'linux' && existsSync('/usr/bin/time') ? '/usr/bin/time' : undefined;

/** Times a whole process. Its output goes to a file, and must hold `proof`, so that a broken run cannot look fast. */
export function timeProcess(words: string[], proof: string): Sample {
  const [output, usage] = [join(SCRATCH, 'output'), join(SCRATCH, 'usage')];
  const descriptor = openSync(output, 'w');
  const [command, ...args] = GNU_TIME ? [GNU_TIME, '-f', '%M', '-o', usage, ...words] : words;
  const started = performance.now();
  spawnSync(command, args, { cwd: SCRATCH, stdio: ['ignore', descriptor, descriptor] });
  const seconds = (performance.now() - started) / 1000;
  closeSync(descriptor);
  const text = readFileSync(output, 'utf8');
  if (!text.includes(proof)) throw new Error(`\`${words.join(' ')}\` did not print "${proof}": ${text.slice(0, 500)}`);
  return { seconds, mebibytes: GNU_TIME ? Number(readFileSync(usage, 'utf8').trim().split('\n').at(-1)) / 1024 : NaN };
}

/** Runs the contenders in turn, round after round, so that a change in the machine's load hits them all. */
export async function race<Name extends string>(
  title: string,
  rounds: number,
  contenders: Record<Name, () => Sample | Promise<Sample>>,
): Promise<Record<Name, Sample>> {
  console.log(`\n${title} (medians of ${rounds} alternating runs)`);
  const names = Object.keys(contenders) as Name[];
  const samples = names.map((): Sample[] => []);
  for (let round = 0; round < rounds; round++) {
    for (const [index, name] of names.entries()) samples[index].push(await contenders[name]());
  }
  const median = (list: Sample[], key: keyof Sample): number =>
    list.map((each) => each[key]).sort((a, b) => a - b)[rounds >> 1];
  const medians = samples.map((list) => ({ seconds: median(list, 'seconds'), mebibytes: median(list, 'mebibytes') }));
  for (const [index, { seconds, mebibytes }] of medians.entries()) {
    console.log(
      `  ${names[index].padEnd(28)} ${seconds.toFixed(3).padStart(7)} s${Number.isNaN(mebibytes) ? '' : `  ${mebibytes.toFixed(0).padStart(4)} MiB`}`,
    );
  }
  return Object.fromEntries(names.map((name, index) => [name, medians[index]])) as Record<Name, Sample>;
}

interface Bounds {
  /** What the code holds today, with room for noise. A worse ratio is a regression, and fails the run. */
  readonly floor: number;
  /** What the project aims at. Missing it is printed, and fails nothing. */
  readonly goal?: number;
  readonly higherIsBetter?: boolean;
}

/** Prints a ratio beside its floor and its goal. */
export function ratio(name: string, value: number, { floor, goal, higherIsBetter = false }: Bounds): void {
  if (Number.isNaN(value)) return console.log(`  ${name}: not measured, since GNU time is not installed`);
  const holds = (bound: number): boolean => (higherIsBetter ? value >= bound : value <= bound);
  const side = higherIsBetter ? 'at least' : 'at most';
  const bounds = [`floor: ${side} ${floor}, ${holds(floor) ? 'held' : 'BROKEN'}`];
  if (goal !== undefined) bounds.push(`goal: ${side} ${goal}, ${holds(goal) ? 'met' : 'missed'}`);
  console.log(`  ${name}: ${value.toFixed(2)} (${bounds.join('; ')})`);
  if (!holds(floor)) process.exitCode = 1;
}
