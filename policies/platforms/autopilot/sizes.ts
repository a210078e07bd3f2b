import { alignColumns } from '../../util/columns';
import { max, MIB, min, ONE, perResource, toQuantity, type Amounts } from '../../kubernetes/quantity';
import type { Pod } from '../../kubernetes/pod';
import { aggregate } from '../../kubernetes/requests';
import { covers, toFlavor, type Catalog } from '../catalog';
import type { Ceiling } from '../ceiling';
import { buildFit } from '../common/fit';
import { describeAmount, describeAmounts } from '../describe';
import type { Fit, Upgrade } from '../fit';
import type { Need } from '../need';
import type { Fitted } from '../platform';
import { sumRunningRequests } from './adjust';
import type { AutopilotInput, AutopilotPlacement } from './input';
import {
  balancedClass,
  daemonSetClass,
  generalPurposeClass,
  QUARTER,
  scaleOutClass,
  type ComputeClass,
} from './classes';
import { raiseTotal } from './requests';

/** Returns the minimum for pods with required anti-affinity, if the pod is below it and is therefore refused. */
export function findMissedMinimum(need: Need, input: AutopilotInput): Amounts | undefined {
  const minimum = input.antiAffinity && input.computeClass.separated?.minimum;
  return minimum && !covers(raiseTotal(sumRunningRequests(need.basis?.containers ?? []), input).total, minimum)
    ? minimum
    : undefined;
}

/** Explains how the requests that the pod asks for became those of the admitted pod. */
function describeSteps(need: Need, pod: Pod, input: AutopilotInput): readonly string[] {
  const asked = need.basis?.containers ?? [];
  const { total, steps } = raiseTotal(sumRunningRequests(asked), input);
  if (covers(total, sumRunningRequests(pod.containers))) return steps;
  const inTemplate = raiseTotal(sumRunningRequests(asked.filter(({ isInjected }) => !isInjected)), input).steps;
  return [...inTemplate, 'Autopilot adjusts the template when it is stored, and the pod again after injection.'];
}

/** Autopilot bills the requests of the admitted pod: the raised total, or an init container if that is larger. */
export function fitAutopilotNeed(need: Need, pod: Pod, input: AutopilotInput): Fit {
  const steps = describeSteps(need, pod, input);
  const billed = perResource((resource) => aggregate(pod.containers, 'requests', resource));
  const { maximum } = input.computeClass;
  const upgrade: Upgrade =
    maximum && !covers(maximum, billed)
      ? { outcome: 'beyond', flavor: null }
      : { outcome: covers(need, billed) ? 'exact' : 'upgraded', flavor: toFlavor(billed) };
  return { ...buildFit(upgrade, { isRefused: findMissedMinimum(need, input) !== undefined }), steps };
}

/** Returns the largest size within the ceiling that Autopilot would not raise. */
function findLargestWithin(ceiling: Amounts, { ratio, step }: ComputeClass): Amounts {
  const memory = ceiling.memory - (ceiling.memory % MIB);
  if (ratio === undefined) return { cpu: ceiling.cpu, memory };
  // With a fixed ratio, CPU goes in quarters so that the memory is a whole number of MiB.
  const grain = ratio.low === ratio.high ? QUARTER : step;
  const cpu = (min(ceiling.cpu, (memory * ONE) / ratio.low) / grain) * grain;
  return { cpu, memory: min(memory, ((cpu * ratio.high) / ONE / MIB) * MIB) };
}

/**
 * Returns the sizes that a suggestion can aim for: one CPU step down, if there are steps, and the largest within the
 * cap.
 */
export function listAutopilotSizes({ input, fit, need }: Fitted<AutopilotPlacement>, cap: Ceiling): Catalog {
  const { computeClass, raisedBy, antiAffinity } = input;
  const {
    step,
    separated,
    maximum = perResource((resource) => max(need[resource], fit.intended?.amounts[resource] ?? 0n)),
  } = computeClass;
  const minimum = ((raisedBy ?? antiAffinity) && separated?.minimum) ?? computeClass.minimum;
  const capped = {
    cpu: cap.cpu === undefined ? maximum.cpu : min(maximum.cpu, toQuantity(cap.cpu, 'cpu')),
    memory: cap.memoryGiB === undefined ? maximum.memory : min(maximum.memory, toQuantity(cap.memoryGiB, 'memory')),
  };
  const billed = fit.intended?.amounts;
  const below = billed && step > 1n ? [{ cpu: billed.cpu - step, memory: billed.memory }] : [];
  return [...below, capped]
    .map((ceiling) => findLargestWithin(ceiling, computeClass))
    .filter((amounts) => covers(amounts, minimum))
    .map(toFlavor)
    .sort((a, b) => a.cpu - b.cpu || a.memoryGiB - b.memoryGiB);
}

export function describeClasses(bursts: boolean): string[] {
  const classes = [
    generalPurposeClass(bursts),
    ...[false, true].map((isIntel) => balancedClass(bursts, isIntel)),
    ...[false, true].map((isArm) => scaleOutClass(bursts, isArm)),
    daemonSetClass(bursts),
  ];
  const rows = classes.map(({ name, ratio, minimum, maximum }) => [
    name,
    ratio ? [...new Set([ratio.low, ratio.high])].map((each) => describeAmount(each, 'memory')).join(' to ') : '-',
    describeAmounts(minimum),
    maximum ? describeAmounts(maximum) : '-',
  ]);
  return [
    'Autopilot has no list of sizes. It raises the summed requests to fit the class, and bills the result.',
    ...alignColumns([['Class', 'Memory a vCPU', 'Minimum', 'Maximum'], ...rows]),
    ...(bursts ? [] : ['Without bursting, CPU is a multiple of 0.25 vCPU.']),
  ];
}
