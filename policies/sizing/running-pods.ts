import { EMPTY_LIST } from '../util/lists';
import { covers, isSameSize, toFlavor, type Flavor } from '../platforms/catalog';
import type { Fit } from '../platforms/fit';
import { isFitted, type PlatformInput } from '../platforms/platform';
import type { SizeRecord } from '../platforms/size-record';
import type { Workload } from '../workloads/workload';
import { readPlatformInput, sizeWorkload, type Sizing, type SizingOptions } from './sizing';

/**
 * Sizes a pod that was read from a cluster. Where the pod shows where it runs and what it is billed for, that wins over
 * the settings and over podfit's prediction, which is kept beside it.
 */
export function sizeRunningPod(workload: Workload, options: SizingOptions, controller: Workload | undefined): Sizing {
  const input = readPlatformInput(workload, options);
  // A comparison asks what each platform would do with the pod, and not what one of them did.
  const isPredicted = options.takesEveryPod === true || input.skip === 'daemon-set';
  const evidence = isPredicted ? undefined : options.platform.readRecord(workload, options.quote, controller);
  if (evidence === undefined) return sizeWorkload(workload, options, input);
  if (evidence === 'ordinary-node') return sizeWorkload(workload, options, { ...input, skip: evidence });
  if ('unsized' in evidence) return sizeWorkload(workload, options, { ...input, ...evidence, skip: undefined });
  // Every pod has requests, so they do not show that a pod runs on the platform, as an annotation does.
  const skip = evidence.submitted === undefined ? undefined : input.skip;
  return sizeByRecord(workload, options, { ...input, skip }, evidence);
}

function sizeByRecord(workload: Workload, options: SizingOptions, input: PlatformInput, record: SizeRecord): Sizing {
  const { size, path, submitted } = record;
  const sizing = sizeWorkload(workload, options, submitted === undefined ? input : { ...input, isAdjusted: true });
  if (!isFitted(sizing)) return sizing;
  const prediction =
    submitted === undefined
      ? sizing.fit
      : submitted && sizeWorkload({ ...workload, pod: submitted }, options, input).fit;
  const predicted = prediction ? getPredictedFlavor(prediction) : undefined;
  const recorded = toFlavor(size);
  // Rules compare flavors by identity, so a listed size must be the catalog's own object.
  const flavor =
    predicted && isSameSize(predicted, recorded)
      ? predicted
      : (options.platform.catalog.find((each) => isSameSize(each, recorded)) ?? recorded);
  const upgrade = { outcome: covers(sizing.need, size) ? 'exact' : 'upgraded', flavor } as const;
  return {
    ...sizing,
    input,
    // The pod runs, so the platform has not refused it.
    fit: {
      ...sizing.fit,
      upgrade,
      takesPin: false,
      intended: flavor,
      granted: flavor,
      refusal: undefined,
      steps: undefined,
    },
    restricted: EMPTY_LIST,
    hasTooManyContainers: false,
    flavor,
    apply: 'off',
    record: { path, predicted },
  };
}

function getPredictedFlavor({ refusal, pin, intended }: Fit): Flavor | null {
  return refusal ? null : (pin?.flavor ?? intended);
}

/** Whether the pod has finished, and is billed all the same. */
export function isBilledAfterFinishing({ workload, flavor, options }: Sizing): boolean {
  return workload.status?.isFinished === true && flavor !== null && options.platform.profile.billsFinishedPods === true;
}
