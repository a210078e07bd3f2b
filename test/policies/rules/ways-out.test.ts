import fc from 'fast-check';
import { withEdits } from '../../../policies/edit';
import { OPT_IN } from '../../../policies/flavors/keys';
import { inspect } from '../../../policies/inspect';
import { formatPath } from '../../../policies/path';
import { lacksPin } from '../../../policies/plan';
import { RULES } from '../../../policies/rules';
import { configure } from '../../../policies/settings/config';
import { sizeWithMarkers } from '../../../policies/sizing';
import { seeded, settings, workloads } from '../../support/arbitraries';

/** These give a finding for each field at fault. The others give one for the pod. */
const BY_FIELD = ['invalid-resources', 'invalid-annotation', 'suspect-annotation', 'ignored-resources'];
const WITHOUT_EDITS = ['too-many-containers', 'budget', 'not-sized', 'flavor-upgrade'];

test('every way out that a message offers, once applied, clears that finding', () => {
  const tried = new Set();
  fc.assert(
    fc.property(workloads, settings, (object, given) => {
      const config = configure(given);
      const sizingOf = (value) => inspect(value, config, 'as-written').assessments[0].sizing;
      const sizing = sizingOf(object);
      for (const rule of RULES) {
        for (const { message, path, waysOut = [] } of rule.check(sizing)) {
          for (const { text, edits } of waysOut.filter(Boolean)) {
            tried.add(rule.id);
            const after = sizingOf(withEdits(object, edits));
            const isByField = BY_FIELD.includes(rule.id);
            const left = rule
              .check(after)
              .filter((note) => !isByField || (formatPath(note.path) === formatPath(path) && note.message === message));
            expect({ message, text, left }).toEqual({ message, text, left: [] });
            // Clearing a finding by making the pod invalid would be no way out.
            if (!isByField) expect({ text, problems: after.problems }).toEqual({ text, problems: [] });
            const promised = /to get (\S+) vCPU \/ (\S+) GiB/.exec(text);
            if (promised) {
              // The cap also speaks of a pod with a bad annotation, which has its own finding.
              const sized = rule.id === 'flavor-cap' ? sizeWithMarkers(after, { invalid: [] }) : after;
              const { cpu, memoryGiB } = sized.fit.intended;
              expect({ text, flavor: [cpu, memoryGiB] }).toEqual({ text, flavor: promised.slice(1).map(Number) });
              // A cut or an opt-in must not leave the pod waiting for a pin that podfit will never write.
              if (text.startsWith('cut') || text.includes(OPT_IN))
                expect({ text, lacksPin: lacksPin(after) }).toEqual({ text, lacksPin: false });
            }
          }
        }
      }
    }),
    seeded(3000),
  );
  expect([...tried].sort()).toEqual(
    RULES.map(({ id }) => id)
      .filter((id) => !WITHOUT_EDITS.includes(id))
      .sort(),
  );
});

test('a pod that CCI refuses for its size is always offered a way out', () => {
  fc.assert(
    fc.property(workloads, settings, (object, given) => {
      const { sizing } = inspect(object, configure(given), 'as-written').assessments[0];
      const ids = [
        'missing-resources',
        'pinned-flavor',
        'large-instance-opt-in',
        'no-flavor-fits',
        'flavor-cap',
        'limit-only-inflation',
      ];
      const notes = RULES.filter(({ id }) => ids.includes(id)).flatMap((rule) => rule.check(sizing));
      expect(notes.filter(({ waysOut }) => !waysOut.some(Boolean))).toEqual([]);
    }),
    seeded(1000),
  );
});
