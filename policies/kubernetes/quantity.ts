/** An exact amount in thousandths of a core or of a byte, the precision that the API server stores. */
export type Quantity = bigint;

export type ResourceName = 'cpu' | 'memory';
export const RESOURCES: readonly ResourceName[] = ['cpu', 'memory'];
export type Amounts = Readonly<Record<ResourceName, Quantity>>;

export function isResource(name: string): name is ResourceName {
  return name === 'cpu' || name === 'memory';
}

export const ONE: Quantity = 1000n;
export const MIB: Quantity = ONE << 20n;
export const GIB: Quantity = ONE << 30n;

/** These limits are far above real use, and low enough that no quantity makes the arithmetic slow. */
export const MAX_EXPONENT = 100;
export const MAX_LENGTH = 100;

export type QuantityError = 'malformed' | 'out-of-range';

const QUANTITY_PATTERN = /^([+-]?)(\d*)(?:\.(\d*))?(?:([KMGTPE])i|([numkMGTPE])|[eE]([+-]?\d+))?$/;
const BINARY_SUFFIXES = 'KMGTPE';
const DECIMAL_SUFFIXES = 'num kMGTPE';
const BINARY_CAP: Quantity = (2n ** 63n - 1n) * ONE;

/** Reads a quantity as the API server does, rounding away from zero to a thousandth. */
export function parseQuantity(text: string): Quantity | QuantityError {
  if (text.length > MAX_LENGTH) return 'out-of-range';
  const match = text === '' ? null : QUANTITY_PATTERN.exec(text);
  if (match === null) return 'malformed';
  const [, sign, whole = '', fraction = '', binary, decimal, exponent = '0'] = match;
  // Kubernetes reads a suffix with no digits as zero, except for `Pi` and `Ei`.
  if (whole + fraction === '' && (binary === 'P' || binary === 'E')) return 'malformed';
  const power = decimal === undefined ? Number(exponent) : (DECIMAL_SUFFIXES.indexOf(decimal) - 3) * 3;
  if (Math.abs(power) > MAX_EXPONENT) return 'out-of-range';

  const bits = binary === undefined ? 0 : (BINARY_SUFFIXES.indexOf(binary) + 1) * 10;
  const digits = BigInt(whole + fraction) << BigInt(bits);
  const shift = power + 3 - fraction.length;
  const exact = shift >= 0 ? digits * 10n ** BigInt(shift) : divideUp(digits, 10n ** BigInt(-shift));
  const amount = binary === undefined ? exact : min(exact, BINARY_CAP);
  return sign === '-' ? -amount : amount;
}

/** Converts a number of vCPUs or GiB, from the catalog or the settings, to a quantity. */
export function toQuantity(value: number, resource: ResourceName): Quantity {
  const amount = parseQuantity(value.toFixed(9) + (resource === 'memory' ? 'Gi' : ''));
  if (typeof amount !== 'bigint') throw new RangeError(`${value} is not a usable quantity`);
  return amount;
}

const UNITS: readonly { readonly suffix: string; readonly size: Quantity }[] = [
  { suffix: 'Gi', size: GIB },
  { suffix: 'Mi', size: MIB },
  { suffix: 'G', size: ONE * 10n ** 9n },
  { suffix: 'M', size: ONE * 10n ** 6n },
  { suffix: 'Ki', size: ONE << 10n },
];

/** Formats an amount without rounding, as one would write it in a manifest. */
export function formatQuantity(amount: Quantity, resource: string): string {
  if (amount % ONE !== 0n) return `${String(amount)}m`;
  if (resource !== 'cpu' && amount !== 0n)
    for (const { suffix, size } of UNITS) if (amount % size === 0n) return String(amount / size) + suffix;
  return String(amount / ONE);
}

export function perResource(toAmount: (resource: ResourceName) => Quantity): Amounts {
  return { cpu: toAmount('cpu'), memory: toAmount('memory') };
}

export function divideUp(amount: bigint, divisor: bigint): bigint {
  return (amount + divisor - 1n) / divisor;
}

export function max(a: Quantity, b: Quantity): Quantity {
  return a > b ? a : b;
}

export function min(a: Quantity, b: Quantity): Quantity {
  return a < b ? a : b;
}

/** Rounds up to whole millicores or whole bytes, as a node does when it applies the amount. */
export function roundUp(amount: Quantity, resource: ResourceName): Quantity {
  return resource === 'cpu' ? amount : divideUp(amount, ONE) * ONE;
}
