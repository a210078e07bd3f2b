import fc from 'fast-check';
import { BURST_LABEL, MEMORY_RESERVATION, OPT_IN, PIN, SIZE } from '../../policies/platforms/cci/keys';
import { PINNED } from '../../policies/platforms/pin';
import { cronJob, deployment, job, pod } from './pods';

/** A fixed seed, so that a failure repeats. PODFIT_RUNS makes a longer search. */
export const seeded = (numRuns) => ({ seed: 20261218, numRuns: Number(process.env.PODFIT_RUNS ?? numRuns) });

export const sometimes = (arbitrary, oneIn) =>
  fc.oneof({ arbitrary: fc.constant(undefined), weight: oneIn - 1 }, { arbitrary, weight: 1 });

/** Round figures, those just past them, and any other. */
const around = (round, most) =>
  fc.oneof(
    { arbitrary: fc.constantFrom(...round), weight: 3 },
    {
      arbitrary: fc
        .tuple(fc.constantFrom(...round), fc.integer({ min: 1, max: 12 }))
        .map(([n, past]) => Math.ceil(n * (1 + past / 100))),
      weight: 1,
    },
    { arbitrary: fc.integer({ min: 1, max: most }), weight: 1 },
  );
const millis = around([0, 100, 250, 500, 1000, 1000, 1500, 2000, 2000, 4000, 8000, 16000, 32000], 70000);
const mebibytes = around([0, 128, 512, 1024, 1024, 2048, 2048, 3072, 4096, 8192, 32768, 98304], 600000);

const pair = (amount, unit) =>
  fc
    .tuple(amount, amount, fc.constantFrom('none', 'request', 'request', 'limit', 'limit', 'both', 'equal', 'any'))
    .map(([a, b, form]) => {
      const [low, high] = [Math.min(a, b), Math.max(a, b)];
      const [request, limit] = {
        none: [],
        request: [a],
        limit: [undefined, a],
        both: [low, high],
        equal: [a, a],
        any: [a, b],
      }[form];
      return [request, limit].map((figure) => (figure === undefined ? undefined : figure + unit));
    });

export const block = fc.tuple(pair(millis, 'm'), pair(mebibytes, 'Mi')).map(([cpu, memory]) => ({
  requests: { cpu: cpu[0], memory: memory[0] },
  limits: { cpu: cpu[1], memory: memory[1] },
}));

const pins = fc.constantFrom('0.50_1.0', '2.00_2.0', '2.00_4.0', '2_4', '8.00_16.0', '48.00_96.0', '3.00_3.0', 'large');

const annotations = fc
  .record({
    [OPT_IN]: sometimes(fc.constantFrom('true', 'true', 'true', 'true', 'false', 'yes', true), 4),
    [MEMORY_RESERVATION]: sometimes(fc.constant('true'), 6),
    [PIN]: sometimes(pins, 5),
    [SIZE]: sometimes(pins, 6),
    'resource.cci.io/memory-reservaton': sometimes(fc.constant('true'), 30),
    'linkerd.io/inject': sometimes(fc.constant('enabled'), 15),
    'example.com/team': sometimes(fc.constant('shop'), 2),
    isOwnPin: fc.boolean(),
  })
  .map(({ isOwnPin, ...given }) => (isOwnPin ? { ...given, [PINNED]: given[PIN] } : given));

/** Workloads of several kinds, most of them valid. */
export const workloads = fc
  .record({
    build: fc.constantFrom(pod, deployment, deployment, cronJob, job),
    containers: fc.array(fc.record({ resources: block }), { minLength: 1, maxLength: 3 }),
    initContainers: sometimes(
      fc.array(fc.record({ resources: block, restartPolicy: sometimes(fc.constant('Always'), 2) }), { maxLength: 2 }),
      3,
    ),
    resources: sometimes(block, 5),
    labels: sometimes(fc.record({ [BURST_LABEL]: fc.constantFrom('enforce', 'auto', 'off', 'enforced', false) }), 10),
    annotations,
  })
  .map(({ build, containers, ...options }) => JSON.parse(JSON.stringify(build(containers, options))));

export const settings = fc.record({
  kubernetesVersion: fc.constantFrom('1.27', '1.33', '1.36', '1.36', '1.37'),
  route: fc.constantFrom('auto', 'auto', 'auto', 'direct'),
  scope: fc.constantFrom('all', 'all', 'all', 'all', 'all', 'labelled'),
  apply: fc.constantFrom('auto', 'auto', 'pin', 'pin', 'off'),
  rounding: fc.constantFrom('documented', 'documented', 'table'),
  maxFlavor: sometimes(fc.constantFrom({ cpu: 2, memoryGiB: 3 }, { cpu: 16 }, { memoryGiB: 64 }), 4),
});
