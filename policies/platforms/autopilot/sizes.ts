import { alignColumns } from '../../util/columns';
import { GIB, max, MIB, min, ONE, perResource, quantityOf, type Amounts } from '../../kubernetes/quantity';
import { covers, type Catalog, type Flavor } from '../catalog';
import type { Ceiling } from '../ceiling';
import { fitFrom } from '../common/fit';
import { describeAmount, describeAmounts } from '../describe';
import type { Fit, Upgrade } from '../fit';
import type { Need } from '../need';
import type { Fitted } from '../platform';
import { summedIn } from './adjust';
import type { AutopilotArrival, OnAutopilot } from './arrival';
import { balanced, daemonSet, generalPurpose, QUARTER, scaleOut, type ComputeClass } from './classes';
import { settle } from './settle';

export function flavorOf({ cpu, memory }: Amounts): Flavor {
  const size = { cpu: Number(cpu) / Number(ONE), memoryGiB: Number(memory) / Number(GIB) };
  return { ...size, amounts: { cpu, memory }, pin: '', isUpgradeTarget: true };
}

/** Returns the minimum for pods with required anti-affinity, if the pod is below it and is therefore refused. */
export function missedMinimum(need: Need, arrival: AutopilotArrival): Amounts | undefined {
  const least = arrival.antiAffinity && arrival.computeClass.apart?.least;
  return least && !covers(settle(summedIn(need.basis?.containers ?? []), arrival).total, least) ? least : undefined;
}

/** Autopilot bills the raised total, or an init container if that is larger. */
export function fitOf(need: Need, arrival: AutopilotArrival): Fit {
  const { total, steps } = settle(summedIn(need.basis?.containers ?? []), arrival);
  const billed = perResource((resource) => max(total[resource], need[resource]));
  const { most } = arrival.computeClass;
  const upgrade: Upgrade =
    most && !covers(most, billed)
      ? { outcome: 'beyond', flavor: null }
      : { outcome: covers(need, billed) ? 'exact' : 'upgraded', flavor: flavorOf(billed) };
  return { ...fitFrom(upgrade, { isBarred: missedMinimum(need, arrival) !== undefined }), steps };
}

/** Returns the largest size within the ceiling that Autopilot would not raise. */
function largestWithin(ceiling: Amounts, { ratio, step }: ComputeClass): Amounts {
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
export function sizesFor({ arrival, fit, need }: Fitted<OnAutopilot>, cap: Ceiling): Catalog {
  const { computeClass, raisedBy, antiAffinity } = arrival;
  const {
    step,
    apart,
    most = perResource((resource) => max(need[resource], fit.intended?.amounts[resource] ?? 0n)),
  } = computeClass;
  const least = ((raisedBy ?? antiAffinity) && apart?.least) ?? computeClass.least;
  const capped = {
    cpu: cap.cpu === undefined ? most.cpu : min(most.cpu, quantityOf(cap.cpu, 'cpu')),
    memory: cap.memoryGiB === undefined ? most.memory : min(most.memory, quantityOf(cap.memoryGiB, 'memory')),
  };
  const billed = fit.intended?.amounts;
  const below = billed && step > 1n ? [{ cpu: billed.cpu - step, memory: billed.memory }] : [];
  return [...below, capped]
    .map((ceiling) => largestWithin(ceiling, computeClass))
    .filter((amounts) => covers(amounts, least))
    .map(flavorOf)
    .sort((a, b) => a.cpu - b.cpu || a.memoryGiB - b.memoryGiB);
}

export function describeClasses(bursts: boolean): string[] {
  const classes = [
    generalPurpose(bursts),
    ...[false, true].map((isIntel) => balanced(bursts, isIntel)),
    ...[false, true].map((isArm) => scaleOut(bursts, isArm)),
    daemonSet(bursts),
  ];
  const rows = classes.map(({ name, ratio, least, most }) => [
    name,
    ratio ? [...new Set([ratio.low, ratio.high])].map((each) => describeAmount(each, 'memory')).join(' to ') : '-',
    describeAmounts(least),
    most ? describeAmounts(most) : '-',
  ]);
  return [
    'Autopilot has no list of sizes. It raises the summed requests to fit the class, and bills the result.',
    ...alignColumns([['Class', 'Memory a vCPU', 'Minimum', 'Maximum'], ...rows]),
    ...(bursts ? [] : ['Without bursting, CPU is a multiple of 0.25 vCPU.']),
  ];
}
