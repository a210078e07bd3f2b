import { GIB, MIB, ONE, type Amounts, type Quantity } from '../../kubernetes/quantity';

// These values come from the GKE documentation, page concepts/autopilot-resource-requests.

/** The bounds that Autopilot enforces on the sum of a pod's requests. */
export interface Bounds {
  readonly least: Amounts;
  /** This is undefined where Google documents no maximum. */
  readonly most?: Amounts;
  /** The allowed memory per vCPU. */
  readonly ratio?: { readonly low: Quantity; readonly high: Quantity };
  /** CPU is a multiple of this. */
  readonly step: Quantity;
  /** The requests of a container that sets neither CPU nor memory. */
  readonly defaults: Amounts;
}

export interface ComputeClass extends Bounds {
  /** The name in messages, such as `general-purpose`. */
  readonly name: string;
  /** The minimum and the defaults for a pod with workload separation, extended duration or required anti-affinity. */
  readonly apart?: Pick<Bounds, 'least' | 'defaults'>;
}

export const QUARTER: Quantity = 250n;

function size(cpu: number, memoryGiB: number): Amounts {
  return { cpu: BigInt(cpu * Number(ONE)), memory: BigInt(memoryGiB * 1024) * MIB };
}

const DEFAULTS = size(0.5, 2);
const stepOf = (bursts: boolean): Quantity => (bursts ? 1n : QUARTER);

export function generalPurpose(bursts: boolean): ComputeClass {
  return {
    name: 'general-purpose',
    least: bursts ? { cpu: 50n, memory: 52n * MIB } : size(0.25, 0.5),
    most: size(30, 110),
    ratio: { low: GIB, high: (13n * GIB) / 2n },
    step: stepOf(bursts),
    defaults: DEFAULTS,
    apart: { least: size(0.5, 0.5), defaults: DEFAULTS },
  };
}

export function balanced(bursts: boolean, isIntel: boolean): ComputeClass {
  return {
    name: isIntel ? 'Balanced on Intel' : 'Balanced',
    least: size(0.25, 0.5),
    most: isIntel ? size(126, 823) : size(222, 851),
    ratio: { low: GIB, high: 8n * GIB },
    step: stepOf(bursts),
    defaults: DEFAULTS,
    apart: { least: size(1, 4), defaults: size(2, 8) },
  };
}

export function scaleOut(bursts: boolean, isArm: boolean): ComputeClass {
  return {
    name: isArm ? 'Scale-Out on arm64' : 'Scale-Out',
    least: size(0.25, 1),
    most: isArm ? size(43, 172) : size(54, 216),
    ratio: { low: 4n * GIB, high: 4n * GIB },
    step: stepOf(bursts),
    defaults: DEFAULTS,
    apart: { least: size(0.5, 2), defaults: DEFAULTS },
  };
}

export function daemonSet(bursts: boolean): ComputeClass {
  return {
    name: 'DaemonSet',
    least: bursts ? { cpu: 1n, memory: 2n * MIB } : { cpu: 10n, memory: 10n * MIB },
    step: 1n,
    defaults: { cpu: 50n, memory: 100n * MIB },
  };
}
