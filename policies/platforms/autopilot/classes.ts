import { GIB, MIB, ONE, type Amounts, type Quantity } from '../../kubernetes/quantity';

// These values come from the GKE documentation, page concepts/autopilot-resource-requests.

/** The bounds that Autopilot enforces on the sum of a pod's requests. */
export interface RequestBounds {
  readonly minimum: Amounts;
  /** This is undefined where Google documents no maximum. */
  readonly maximum?: Amounts;
  /** The allowed memory per vCPU. */
  readonly ratio?: { readonly low: Quantity; readonly high: Quantity };
  /** CPU is a multiple of this. */
  readonly step: Quantity;
  /** The requests of a container that sets neither CPU nor memory. */
  readonly defaults: Amounts;
}

export interface ComputeClass extends RequestBounds {
  /** The name in messages, such as `general-purpose`. */
  readonly name: string;
  /** The minimum and the defaults for a pod with workload separation, extended duration or required anti-affinity. */
  readonly separated?: Pick<RequestBounds, 'minimum' | 'defaults'>;
}

export const QUARTER: Quantity = 250n;

function toAmounts(cpu: number, memoryGiB: number): Amounts {
  return { cpu: BigInt(cpu * Number(ONE)), memory: BigInt(memoryGiB * 1024) * MIB };
}

const DEFAULTS = toAmounts(0.5, 2);
const getCpuStep = (bursts: boolean): Quantity => (bursts ? 1n : QUARTER);

export function generalPurposeClass(bursts: boolean): ComputeClass {
  return {
    name: 'general-purpose',
    minimum: bursts ? { cpu: 50n, memory: 52n * MIB } : toAmounts(0.25, 0.5),
    maximum: toAmounts(30, 110),
    ratio: { low: GIB, high: (13n * GIB) / 2n },
    step: getCpuStep(bursts),
    defaults: DEFAULTS,
    separated: { minimum: toAmounts(0.5, 0.5), defaults: DEFAULTS },
  };
}

export function balancedClass(bursts: boolean, isIntel: boolean): ComputeClass {
  return {
    name: isIntel ? 'Balanced on Intel' : 'Balanced',
    minimum: toAmounts(0.25, 0.5),
    maximum: isIntel ? toAmounts(126, 823) : toAmounts(222, 851),
    ratio: { low: GIB, high: 8n * GIB },
    step: getCpuStep(bursts),
    defaults: DEFAULTS,
    separated: { minimum: toAmounts(1, 4), defaults: toAmounts(2, 8) },
  };
}

export function scaleOutClass(bursts: boolean, isArm: boolean): ComputeClass {
  return {
    name: isArm ? 'Scale-Out on arm64' : 'Scale-Out',
    minimum: toAmounts(0.25, 1),
    maximum: isArm ? toAmounts(43, 172) : toAmounts(54, 216),
    ratio: { low: 4n * GIB, high: 4n * GIB },
    step: getCpuStep(bursts),
    defaults: DEFAULTS,
    separated: { minimum: toAmounts(0.5, 2), defaults: DEFAULTS },
  };
}

export function daemonSetClass(bursts: boolean): ComputeClass {
  return {
    name: 'DaemonSet',
    minimum: bursts ? { cpu: 1n, memory: 2n * MIB } : { cpu: 10n, memory: 10n * MIB },
    step: 1n,
    defaults: { cpu: 50n, memory: 100n * MIB },
  };
}
