import fc from 'fast-check';
import { createSizer } from '../../policies';
import { withEdits } from '../../policies/util/edit';
import { PLATFORM_IDS } from '../../policies/platforms';
import { configure } from '../../policies/settings/config';
import { createInventory } from '../../policies/workloads/inventory';
import { seeded } from './arbitraries';
import { container, deployment, entryFor, findingsFor, flavorOf, pod, shortFlavor } from './pods';

export const OTHER_PLATFORMS = PLATFORM_IDS.filter((id) => id !== 'cci');

export const daemonSet = (containers, options = {}) => ({ ...deployment(containers, options), kind: 'DaemonSet' });

export const ignoredBy = (name, value = 'true') => ({ env: [{ name, value }] });

export const ANTI_AFFINITY = {
  affinity: {
    podAntiAffinity: { requiredDuringSchedulingIgnoredDuringExecution: [{ topologyKey: 'kubernetes.io/hostname' }] },
  },
};

/**
 * Each case is a name, its evidence, the containers, the flavor or null for a refusal, and the pod's options.
 * `documented` is a vendor's example and `observed` a third party's report, with the source in the platform's page.
 * `derived` and `decided` are model-labelled: worked out from that page's steps and decisions.
 */
export function testCases(platform, cases) {
  test.each(
    cases.map(([name, evidence, containers, flavor, options = {}]) => [name, evidence, containers, flavor, options]),
  )('%s (%s)', (_name, _evidence, containers, flavor, { settings, isDaemon, ...options }) => {
    const object = pod(containers, options);
    if (isDaemon) object.metadata.ownerReferences = [{ kind: 'DaemonSet', name: 'logs', controller: true }];
    const given = { platform, ...settings };
    expect([flavorOf(object, given), entryFor(object, given).outcome === 'refused']).toEqual([flavor, flavor === null]);
  });
}

/** Of many objects under one configuration, with no rule run. */
export function sizingsOf(objects, settings) {
  const config = configure(settings);
  const inventory = createInventory(objects, config);
  return inventory.workloads.map(createSizer(inventory, config));
}

/** The one finding of a rule, and what is left of that rule after each of its ways out. */
export function tryWaysOut(rule, object, settings) {
  const [finding, ...others] = findingsFor(rule, object, settings);
  expect(others).toEqual([]);
  const after = (finding?.waysOut ?? []).flatMap(({ edits }) => (edits.length > 0 ? withEdits(object, edits) : []));
  expect(after.flatMap((each) => findingsFor(rule, each, settings))).toEqual([]);
  return finding && { message: finding.message, flavors: after.map((each) => flavorOf(each, settings)) };
}

export const range = (first, last, step = 1) =>
  Array.from({ length: (last - first) / step + 1 }, (_, index) => first + index * step);

/**
 * Holds a platform to a search of every size in `table`, which has a list of GiB for each vCPU. The needs lie on the
 * sizes, one unit to either side, and anywhere. `addedMi` is what the platform adds to the memory.
 */
export function expectBruteForce(table, settings, addedMi = 0) {
  const sizes = Object.entries(table).flatMap(([cpu, row]) => row.map((memory) => [Number(cpu), memory]));
  const search = (millis, mebibytes) => {
    const covering = sizes.filter(([cpu, memory]) => cpu * 1000 >= millis && memory * 1024 >= mebibytes + addedMi);
    return covering.sort((a, b) => a[0] - b[0] || a[1] - b[1])[0]?.join('/') ?? null;
  };
  const nudge = fc.integer({ min: -1, max: 1 });
  const near = fc
    .tuple(fc.constantFrom(...sizes), fc.constantFrom(...sizes), nudge, nudge)
    .map(([[cpu], [, memory], a, b]) => [cpu * 1000 + a, memory * 1024 - addedMi + b]);
  const anywhere = fc.tuple(fc.integer({ min: 1, max: 70000 }), fc.integer({ min: 4, max: 560000 }));
  const needs = [
    ...sizes.map(([cpu, memory]) => [cpu * 1000, memory * 1024 - addedMi]),
    ...fc.sample(fc.oneof({ arbitrary: near, weight: 3 }, anywhere), seeded(1000)),
  ];
  const figures = needs.map(([millis, mebibytes]) => `${millis}m/${mebibytes}Mi`);
  const sized = sizingsOf(
    figures.map((each) => pod([container(each, each)])),
    settings,
  );
  expect(sized.map((sizing, index) => [figures[index], shortFlavor(sizing)])).toEqual(
    needs.map((need, index) => [figures[index], search(...need)]),
  );
}
