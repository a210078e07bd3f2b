import fc from 'fast-check';
import { CCI_ROWS } from '../../../../policies/platforms/cci/catalog';
import { MEMORY_BURST, MEMORY_RESERVATION, OPT_IN, PIN, POD_SIDECARS } from '../../../../policies/platforms/cci/keys';
import { seeded } from '../../../support/arbitraries';
import {
  complaintsOf,
  container,
  entryFor,
  flavorOf,
  GI,
  pod,
  resources,
  shortFlavor,
  sidecar,
} from '../../../support/pods';

const optIn = { annotations: { [OPT_IN]: 'true' } };
const small = container('1.5/2Gi');

// From the CCI 2.0 user guide: the last from page cci_01_1145, the others from cci_01_0058.
describe.each([
  ['one container', [small], {}, [1.5, 2], '2/4', '2/4'],
  ['a limit above the request', [container('1.5/4.5Gi', '3.5')], {}, [3.5, 4.5], '4/5', '4/5'],
  ['two containers', [small, small], {}, [3, 4], '4/4', '4/4'],
  ['limits only', [container('', '1.5/2Gi'), container('', '1.5/2Gi')], {}, [1.5, 2], '2/4', '4/4'],
  ['one limit above the sum', [container('1.5/2Gi', '5/8Gi'), small], {}, [5, 8], '8/8', '8/8'],
  ['a small init container', [container('3/4Gi')], { initContainers: [small] }, [3, 4], '4/4', '4/4'],
  [
    'large init containers',
    [container('3/4Gi')],
    { initContainers: [container('5/8Gi'), container('6/9Gi')] },
    [6, 9],
    '8/12',
    '8/12',
  ],
  ['an exact large flavor', [container('48/96Gi')], {}, [48, 96], '48/96', '48/96'],
  ['up to 32 vCPU', [container('31/32Gi')], {}, [31, 32], '32/32', '32/32'],
  ['past 32 vCPU', [container('33/96Gi')], {}, [33, 96], null, null],
  ['past 32 vCPU, opted in', [container('33/96Gi')], optIn, [33, 96], '48/96', '48/96'],
  ['6 vCPU and 15 GiB', [container('6/15Gi')], {}, [6, 15], '8/16', '8/16'],
  [
    'memory reservation',
    [small],
    { annotations: { [MEMORY_RESERVATION]: 'true', [MEMORY_BURST]: 'true' } },
    [1.5, 3],
    '2/4',
    '2/4',
  ],
])('the vendor example of %s', (_, containers, options, [cpu, memoryGiB], direct, throughKubernetes) => {
  test("on CCI's own API", () => {
    const entry = entryFor(pod(containers, { ...options, apiVersion: 'cci/v2' }));
    expect(entry.need).toEqual({ cpuMillis: cpu * 1000, memoryBytes: memoryGiB * GI });
    expect(shortFlavor(entry)).toBe(direct);
    expect(flavorOf(pod(containers, options), { route: 'direct' })).toBe(direct);
  });

  test('through Kubernetes', () => {
    expect(flavorOf(pod(containers, options))).toBe(throughKubernetes);
    expect(flavorOf(pod(containers, { ...options, apiVersion: 'cci/v2' }), { route: 'kubernetes' })).toBe(
      throughKubernetes,
    );
  });
});

const injected = JSON.stringify({ containers: [container('1/2Gi')], initContainers: [container('1/1Gi')] });

test.each([
  ['memory beyond a row raises the vCPUs', pod([container('8/65Gi')]), '16/72'],
  ['an exact 2/2 is kept', pod([container('2/2Gi')]), '2/2'],
  ['an upgrade into the 2 vCPU row starts at 4 GiB', pod([container('2/2G')]), '2/4'],
  ['one byte too many', pod([container(`1/${GI + 1}`)]), '1/2'],
  [
    'tenths that floating point would sum to too much',
    pod([0.1, 0.2, 0.7].map((cpu) => container({ cpu, memory: '1Gi' }))),
    '1/3',
  ],
  ['48/100 needs the opt-in', pod([container('48/100Gi')]), null],
  ['16/300 needs the opt-in', pod([container('16/300Gi')]), null],
  ['16/300 with the opt-in', pod([container('16/300Gi')], optIn), '48/384'],
  ['beyond the catalog', pod([container('64/513Gi')], optIn), null],
  ['a sidecar joins the sum', pod([container('2/4Gi')], { initContainers: [sidecar('2/4Gi')] }), '4/8'],
  [
    'a sidecar runs beside a later init container',
    pod([container('1/1Gi')], { initContainers: [sidecar('2/4Gi'), container('6/4Gi')] }),
    '8/8',
  ],
  ["an init container's limit", pod([container('1/1Gi')], { initContainers: [container('1/1Gi', '4/8Gi')] }), '4/8'],
  [
    'overhead is no part of the need',
    pod([container('1/1Gi')], { runtimeClassName: 'kata', overhead: { cpu: '1' } }),
    '1/1',
  ],
  ['pod-level resources are a floor', pod([container('1/1Gi')], { resources: resources('2/2Gi', '4/8Gi') }), '4/8'],
  ['containers from the annotation', pod([container('1/2Gi')], { annotations: { [POD_SIDECARS]: injected } }), '2/4'],
  ['a pin needs no opt-in', pod([container('33/96Gi')], { annotations: { [PIN]: '48.00_96.0' } }), '48/96'],
  [
    'a pin covers the need, not the summed limits',
    pod([container('1/1Gi', '2/2Gi'), container('1/1Gi', '2/2Gi')], { annotations: { [PIN]: '2.00_2.0' } }),
    '2/2',
  ],
])('%s', (_, object, flavor) => {
  expect(flavorOf(object)).toBe(flavor);
});

test('rounding: table upgrades to the smallest size in the 2 vCPU row', () => {
  expect(flavorOf(pod([small]), { rounding: 'table' })).toBe('2/2');
});

test("a custom catalog replaces CCI's, in any order", () => {
  const settings = {
    catalog: [
      { cpu: 3, memoryGiB: [6, 3] },
      { cpu: 0.125, memoryGiB: [0.25] },
    ],
  };
  expect(flavorOf(pod([small]), settings)).toBe('3/3');
  expect(entryFor(pod([container('100m/100Mi')]), settings).edits[0].value).toBe('0.125_0.25');
  expect(complaintsOf(pod([container('4/1Gi')]), settings)).toEqual(['no-flavor-fits']);
});

test('the flavor is the first that covers the need', () => {
  const listed = CCI_ROWS.flatMap(({ cpu, memoryGiB }) => memoryGiB.map((size) => [cpu * 1000, size * 1024]));
  const near = fc.tuple(fc.constantFrom(...listed), fc.integer({ min: -1, max: 1 }), fc.integer({ min: -1, max: 1 }));
  const needs = fc.oneof(
    near.map(([[cpu, memory], a, b]) => [cpu + a, memory + b]),
    fc.tuple(fc.integer({ min: 1, max: 70000 }), fc.integer({ min: 1, max: 600000 })),
  );
  fc.assert(
    fc.property(needs, fc.boolean(), fc.constantFrom('documented', 'table'), ([cpu, memory], hasOptIn, rounding) => {
      const exact = listed.find(([c, m]) => c === cpu && m === memory);
      const first = listed.find(
        ([c, m]) => c >= cpu && m >= memory && (rounding === 'table' || c !== 2000 || m >= 4096),
      );
      const expected = exact ?? (first && (first[0] <= 32000 || hasOptIn) ? first : undefined);
      const object = pod([container(`${cpu}m/${memory}Mi`)], hasOptIn ? optIn : {});
      expect(flavorOf(object, { rounding })).toBe(expected ? `${expected[0] / 1000}/${expected[1] / 1024}` : null);
    }),
    seeded(1000),
  );
});
