import fc from 'fast-check';
import { formatQuantity, parseQuantity } from '../../../policies/kubernetes/quantity';
import { seeded } from '../../support/arbitraries';

// The first sixteen values and the first six refusals are those of TestQuantityParse in kubernetes/apimachinery.
test.each([
  ['5n', 1n],
  ['3m', 3n],
  ['1E', 10n ** 21n],
  ['1E6', 10n ** 9n],
  ['1E-3', 1n],
  ['0.5e-2', 5n],
  ['1.3E+6', 1300000000n],
  ['0.0005k', 500n],
  ['1.1E-9', 1n],
  ['9Ei', 9223372036854775807000n],
  ['12E', 12n * 10n ** 21n],
  ['100.035Ki', 102435840n],
  ['0.05Gi', 53687091200n],
  ['0.000000000001Ki', 1n],
  ['.0001k', 100n],
  ['1.G', 10n ** 12n],
  ['+1', 1000n],
  ['007', 7000n],
  ['1500u', 2n],
  ['-0.0001', -1n],
  ['1.1Gi', 1181116006400n],
  ['Mi', 0n],
  ['e3', 0n],
])('%s is %s thousandths', (text, expected) => {
  expect(parseQuantity(text)).toBe(expected);
});

test.each([
  '',
  '1.1.M',
  '1+1.0M',
  '0.1mi',
  '.5i',
  '-3.01e-',
  '1K',
  '1MB',
  '1GiB',
  '1e',
  '1e1.5',
  '1e3Mi',
  '1 Gi',
  '0x10',
  'Pi',
  '1\n',
])('%j is malformed', (text) => {
  expect(parseQuantity(text)).toBe('malformed');
});

test.each(['1e101', '1e-101', '1e999999999999', '9'.repeat(101)])('%s is out of range', (text) => {
  expect(parseQuantity(text)).toBe('out-of-range');
});

test('a decimal is the least whole number of thousandths that is not below its exact value', () => {
  const suffixes = {
    n: [1n, 10n ** 9n],
    m: [1n, 1000n],
    '': [1n, 1n],
    k: [1000n, 1n],
    G: [10n ** 9n, 1n],
    Ki: [1024n, 1n],
    Gi: [2n ** 30n, 1n],
    'e-2': [1n, 100n],
  };
  const digits = fc.stringMatching(/^\d{1,8}$/);
  fc.assert(
    fc.property(
      digits,
      digits,
      fc.constantFrom(...Object.entries(suffixes)),
      (whole, fraction, [suffix, [times, over]]) => {
        const numerator = BigInt(whole + fraction) * times * 1000n;
        const denominator = 10n ** BigInt(fraction.length) * over;
        const parsed = parseQuantity(`${whole}.${fraction}${suffix}`);
        expect(parsed * denominator >= numerator && (parsed - 1n) * denominator < numerator).toBe(true);
      },
    ),
    seeded(1000),
  );
});

test('what is formatted parses to the same amount', () => {
  const amounts = fc.tuple(
    fc.bigInt(0n, 99999n),
    fc.constantFrom(1n, 1000n, 1024000n, 10n ** 9n, 1000n << 20n, 1000n << 30n),
  );
  fc.assert(
    fc.property(amounts, fc.constantFrom('cpu', 'memory'), ([count, unit], resource) => {
      expect(parseQuantity(formatQuantity(count * unit, resource))).toBe(count * unit);
    }),
    seeded(500),
  );
});
