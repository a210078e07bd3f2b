import fc from 'fast-check';
import { evaluate, reportOn } from '../../../policies';
import { withEdits } from '../../../policies/basics/edit';
import { PLATFORM_IDS } from '../../../policies/platforms';
import { configure } from '../../../policies/settings/config';
import { inventoryOf } from '../../../policies/workloads/inventory';
import { admissionPods, CLASSES, namespacePolicies } from '../../support/admission-arbitraries';
import { seeded } from '../../support/arbitraries';

const worlds = fc
  .tuple(namespacePolicies, admissionPods)
  .map(([policiesFor, object]) => ({ around: [...policiesFor('shop'), ...CLASSES], object }));
const REFUSALS = ['invalid-resources', 'limit-range', 'resource-quota'];

/** Tells apart the findings of one rule, whatever their figures. */
function causeOf({ rule, path, message }) {
  if (rule === 'invalid-resources') return /.*?\. /.exec(message)?.[0] ?? message;
  if (rule === 'limit-range')
    return [path, /(?:requests|limits)\.(\S+)/.exec(message)?.[1], message.split('. ')[0]].join();
  return rule === 'resource-quota' ? message.split('. ')[0] : rule;
}

test.each(PLATFORM_IDS)(
  'on %s, every way out clears its finding, and none gets an admitted pod refused',
  (platform) => {
    const config = configure({ platform });
    const findingsIn = (object, around) =>
      reportOn(inventoryOf([object, ...around], config), config).workloads[0].findings;
    const tried = new Set();
    const counts = { refusals: 0, mended: 0 };
    fc.assert(
      fc.property(worlds, ({ object, around }) => {
        const findings = findingsIn(object, around);
        const wasAdmitted = findings.every(({ rule }) => !REFUSALS.includes(rule) && rule !== 'not-sized');
        for (const finding of findings) {
          const { rule, message, waysOut = [] } = finding;
          const ways = waysOut.filter(({ edits }) => edits.length > 0);
          if (rule === 'limit-range' || rule === 'resource-quota') {
            expect({ message, hasWayOut: waysOut.length > 0 }).toEqual({ message, hasWayOut: true });
            counts.refusals++;
            if (ways.length > 0) counts.mended++;
          }
          for (const { edits } of ways) {
            tried.add(rule);
            const left = findingsIn(withEdits(object, edits), around).filter(
              (each) => (wasAdmitted && REFUSALS.includes(each.rule)) || causeOf(each) === causeOf(finding),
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
    // The rest are bounds that contradict each other, quotas of no pods, and resources other than CPU and memory.
    // On Autopilot they are also bounds below what it raises any pod to.
    expect(counts.mended / counts.refusals).toBeGreaterThan(platform === 'autopilot' ? 0.5 : 0.6);
  },
);

test('the order of the objects never matters, nor whether they come in the settings', () => {
  const gist = ({ workloads, findings }) => [workloads, findings.map(({ message }) => message).sort()];
  fc.assert(
    fc.property(worlds, ({ object, around }) => {
      const expected = gist(evaluate([...around, object]));
      expect(gist(evaluate([object, ...around.toReversed()]))).toEqual(expected);
      expect(gist(evaluate(object, { clusterObjects: around }))).toEqual(expected);
    }),
    { ...seeded(100), unbiased: true },
  );
});
