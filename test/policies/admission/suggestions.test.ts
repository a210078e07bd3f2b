import fc from 'fast-check';
import { evaluate, buildReport, createSizer } from '../../../policies';
import { withEdits } from '../../../policies/util/edit';
import { isRefusedByAdmission } from '../../../policies/admission/admission-result';
import { PLATFORM_IDS } from '../../../policies/platforms';
import { configure } from '../../../policies/settings/config';
import { createInventory } from '../../../policies/workloads/inventory';
import { admissionPods, CLASSES, namespacePolicies } from '../../support/admission-arbitraries';
import { seeded } from '../../support/arbitraries';

const scenarios = fc
  .tuple(namespacePolicies, admissionPods)
  .map(([policiesFor, object]) => ({ around: [...policiesFor('shop'), ...CLASSES], object }));
const BOUNDS = ['limit-range', 'resource-quota'];
const REFUSALS = ['invalid-resources', ...BOUNDS];

/** The quota that refuses, or the container and resource that violate a bound. An edit may change which bound that is. */
function describeLocation({ rule, path, message }) {
  if (rule === 'resource-quota') return message.split('. ')[0];
  if (message.includes('is invalid with')) return 'defaults';
  return [
    /Container \S+|The pod/.exec(message)?.[0],
    /(?:requests|limits)\.([\w./-]*\w)/.exec(message)?.[1] ?? path,
  ].join();
}

/** Tells apart the findings of one rule, whatever their quantities. */
function describeCause({ rule, path, message }) {
  if (rule === 'invalid-resources') return /.*?\. /.exec(message)?.[0] ?? message;
  if (rule === 'limit-range')
    return [path, /(?:requests|limits)\.(\S+)/.exec(message)?.[1], message.split('. ')[0]].join();
  return rule === 'resource-quota' ? message.split('. ')[0] : rule;
}

/** These start from the least that a suggestion leaves a container. */
const EVEN_RESOURCES = [50, 100, 250, 500, 1000, 2000, 8000].flatMap((cpu) =>
  [64, 128, 256, 512, 1024, 4096].map((memory) => ({ cpu, memory })),
);

/** The pod with those quantities as every request and limit of its containers, and their sum at the pod level. */
function withEvenResources(object, { cpu, memory }) {
  const copy = structuredClone(object);
  const containers = [...copy.spec.containers, ...(copy.spec.initContainers ?? [])];
  const set = (resources, times) => {
    const figures = { cpu: `${cpu * times}m`, memory: `${memory * times}Mi` };
    for (const list of ['requests', 'limits']) resources[list] = { ...resources[list], ...figures };
  };
  for (const { resources } of containers) set(resources, 1);
  if (copy.spec.resources) set(copy.spec.resources, containers.length);
  return copy;
}

/** Tries every size, with none of the search that the rules use. */
function findAdmittedResources(object, around, config) {
  const inventory = createInventory(
    [...EVEN_RESOURCES.map((each) => withEvenResources(object, each)), ...around],
    config,
  );
  const getSizing = createSizer(inventory, config);
  return EVEN_RESOURCES.find((_, index) => {
    const { admitted } = getSizing(inventory.workloads[index]);
    return admitted && !isRefusedByAdmission(admitted) && admitted.conflicts.length === 0;
  });
}

test.each(PLATFORM_IDS)(
  'on %s, every way out clears its finding and hides no refusal, and a refusal has an edit if any figures get by',
  (platform) => {
    const config = configure({ platform });
    const findingsIn = (object, around) =>
      buildReport(createInventory([object, ...around], config), config).workloads[0].findings;
    const tried = new Set();
    fc.assert(
      fc.property(scenarios, ({ object, around }) => {
        const findings = findingsIn(object, around);
        const wasAdmitted = findings.every(({ rule }) => !REFUSALS.includes(rule) && rule !== 'not-sized');
        for (const finding of findings) {
          const { rule, message, waysOut = [] } = finding;
          const ways = waysOut.filter(({ edits }) => edits.length > 0);
          if (BOUNDS.includes(rule)) {
            expect({ message, hasWayOut: waysOut.length > 0 }).toEqual({ message, hasWayOut: true });
            const missed = ways.length > 0 ? undefined : findAdmittedResources(object, around, config);
            expect({ message, missed }).toEqual({ message, missed: undefined });
          }
          for (const { edits, message: way } of ways) {
            tried.add(rule);
            const isUntold = (each) =>
              [rule, each.rule].every((id) => BOUNDS.includes(id)) &&
              !way.includes('not enough') &&
              !findings.some((old) => describeLocation(old) === describeLocation(each));
            const left = findingsIn(withEdits(object, edits), around).filter(
              (each) =>
                (wasAdmitted && REFUSALS.includes(each.rule)) ||
                describeCause(each) === describeCause(finding) ||
                isUntold(each),
            );
            expect({ message, edits: JSON.stringify(edits), left: left.map((each) => each.message) }).toEqual({
              message,
              edits: JSON.stringify(edits),
              left: [],
            });
          }
        }
      }),
      { ...seeded(platform === 'cci' ? 500 : 200), unbiased: true, endOnFailure: true },
    );
    expect([...tried]).toEqual(
      expect.arrayContaining([
        'limit-range',
        'resource-quota',
        'not-sized',
        ...(platform === 'cci' ? ['limit-only-inflation'] : []),
      ]),
    );
  },
);

test('the order of the objects never matters, nor whether they come in the settings', () => {
  const gist = ({ workloads, findings }) => [workloads, findings.map(({ message }) => message).sort()];
  fc.assert(
    fc.property(scenarios, ({ object, around }) => {
      const expected = gist(evaluate([...around, object]));
      expect(gist(evaluate([object, ...around.toReversed()]))).toEqual(expected);
      expect(gist(evaluate(object, { clusterObjects: around }))).toEqual(expected);
    }),
    { ...seeded(100), unbiased: true },
  );
});
