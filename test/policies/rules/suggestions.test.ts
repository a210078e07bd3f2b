import fc from 'fast-check';
import { evaluate } from '../../../policies';
import { withEdits } from '../../../policies/util/edit';
import { getValueAt } from '../../../policies/util/json';
import { formatPath } from '../../../policies/util/path';
import { parseQuantity } from '../../../policies/kubernetes/quantity';
import { MEMORY_RESERVATION, OPT_IN, PIN } from '../../../policies/platforms/cci/keys';
import { lacksPin } from '../../../policies/platforms/platform';
import { RULES } from '../../../policies/rules';
import { configure } from '../../../policies/settings/config';
import { sizeWorkload } from '../../../policies/sizing/sizing';
import { seeded, settings, workloads } from '../../support/arbitraries';
import { checkWith, getSizing } from '../../support/engine';
import { container, deployment, findingsFor, pod } from '../../support/pods';

/** These give a finding for each offending field. The others give one for the pod. */
const BY_FIELD = [
  'invalid-resources',
  'invalid-annotation',
  'suspect-annotation',
  'ignored-resources',
  'suspect-quantity',
];
const WITHOUT_EDITS = ['too-many-containers', 'budget', 'not-sized', 'flavor-upgrade'];
/** These need the objects around a pod, which the tests in admission/ give them. */
const OF_ADMISSION = ['limit-range', 'resource-quota', 'quota-headroom', 'admission-inflation'];
/** These need an autoscaler, a sidecar, a running pod or an exemption, which their own tests give them. */
const TESTED_APART = ['oversized', 'size-mismatch', 'unknown-sidecar', 'unused-exemption', 'vertical-autoscaler'];

test('every suggestion that a message offers, once applied, clears that finding', () => {
  const tried = new Set();
  fc.assert(
    fc.property(workloads, settings, (object, given) => {
      const config = configure(given);
      const sizing = getSizing(object, config);
      for (const rule of config.rules) {
        for (const { message, path, suggestions = [] } of checkWith(rule, sizing, config)) {
          for (const { text, edits } of suggestions.filter(Boolean)) {
            tried.add(rule.id);
            const after = getSizing(withEdits(object, edits), config);
            const isByField = BY_FIELD.includes(rule.id);
            const left = checkWith(rule, after, config).filter(
              (note) => !isByField || (formatPath(note.path) === formatPath(path) && note.message === message),
            );
            expect({ message, text, left }).toEqual({ message, text, left: [] });
            // Clearing a finding by making the pod invalid would be no suggestion.
            if (!isByField) expect({ text, problems: after.problems }).toEqual({ text, problems: [] });
            const promised = /to get (\S+) vCPU \/ (\S+) GiB/.exec(text);
            if (promised) {
              // The cap also reports a pod with a bad annotation, which has its own finding.
              const sized =
                rule.id === 'flavor-cap'
                  ? sizeWorkload(after.workload, config, { ...after.input, invalid: [] })
                  : after;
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
    configure()
      .rules.map(({ id }) => id)
      .filter((id) => ![...WITHOUT_EDITS, ...OF_ADMISSION, ...TESTED_APART].includes(id))
      .sort(),
  );
});

test('a pod that CCI refuses for its size is always offered a suggestion', () => {
  fc.assert(
    fc.property(workloads, settings, (object, given) => {
      const config = configure(given);
      const sizing = getSizing(object, config);
      const ids = [
        'missing-resources',
        'pinned-flavor',
        'large-instance-opt-in',
        'no-flavor-fits',
        'flavor-cap',
        // Where stated requests would still leave the pod above a cap, it is that finding which has the suggestion.
        ...(given.maxFlavor ? [] : ['limit-only-inflation']),
      ];
      const notes = RULES.filter(({ id }) => ids.includes(id)).flatMap((rule) => checkWith(rule, sizing, config));
      expect(notes.filter(({ suggestions }) => !suggestions.some(Boolean))).toEqual([]);
    }),
    seeded(1000),
  );
});

const caps = fc.constantFrom(
  { cpu: 32 },
  { cpu: 2, memoryGiB: 3 },
  { cpu: 4, memoryGiB: 8 },
  { memoryGiB: 4 },
  undefined,
);
const SIZE_ERRORS = ['flavor-cap', 'large-instance-opt-in', 'no-flavor-fits', 'pinned-flavor', 'invalid-resources'];

test('no suggestion leads to a pod that another rule refuses, or to a request too small to run on', () => {
  fc.assert(
    fc.property(workloads, settings, caps, (object, given, maxFlavor) => {
      const capped = { ...given, maxFlavor };
      const config = configure(capped);
      const sizing = getSizing(object, config);
      for (const rule of config.rules.filter(({ id }) => !BY_FIELD.includes(id))) {
        for (const { text, edits } of checkWith(rule, sizing, config).flatMap(({ suggestions = [] }) =>
          suggestions.filter(Boolean),
        )) {
          const [after] = evaluate(withEdits(object, edits), capped).workloads;
          // A pin of podfit's own is stale after any change, until the next edit.
          const [applied] = evaluate(withEdits(withEdits(object, edits), after.edits), capped).workloads;
          const refusals = applied.findings.filter(({ rule: id }) => SIZE_ERRORS.includes(id));
          const isOwnPinLeft = sizing.fit?.pin && !sizing.fit.userPin && after.edits.length === 0;
          if (!isOwnPinLeft) expect({ text, refusals }).toEqual({ text, refusals: [] });
          for (const { path, value } of edits.filter((edit) => edit.path.at(-2) === 'requests')) {
            const was = getValueAt(object, path) ?? getValueAt(object, path.with(-2, 'limits'));
            const least = parseQuantity(path.at(-1) === 'cpu' ? '50m' : '64Mi');
            const isRunnable = parseQuantity(value) >= least || parseQuantity(value) >= parseQuantity(was);
            expect({ text, isRunnable }).toEqual({ text, isRunnable: true });
          }
        }
      }
    }),
    seeded(1500),
  );
});

const messageOf = (rule, object, given?) => findingsFor(rule, object, given)[0].message;

test('the opt-in is offered only where the cap lets the pod use it', () => {
  const large = pod([container('35/70Gi')]);
  const exemptions = [{ rule: 'flavor-cap', workload: 'shop/web', reason: 'Training' }];
  expect(messageOf('large-instance-opt-in', large, { maxFlavor: { cpu: 40 } })).not.toContain(OPT_IN);
  expect(messageOf('large-instance-opt-in', large, { maxFlavor: { cpu: 40 }, exemptions })).toContain(OPT_IN);
});

test('pods with the same requests under different caps get different advice', () => {
  const twins = ['free', 'tight'].map((namespace) => pod([container('1/4Gi')], { namespace }));
  const { workloads: entries } = evaluate(twins, { maxFlavor: { namespaces: { tight: { memoryGiB: 4 } } } });
  expect(entries.map(({ findings }) => findings[0].message.includes(MEMORY_RESERVATION))).toEqual([true, false]);
});

test("a field's fix that the cap refuses is dropped, or said to be not enough where it is the only one", () => {
  const given = { maxFlavor: { cpu: 4 } };
  expect(messageOf('invalid-resources', pod([container('12/2Gi', '2')]), given)).toMatch(/requests\.cpu to 2\.$/);
  const misplaced = {
    ...deployment([container('1/2Gi')]),
    metadata: { name: 'web', annotations: { [PIN]: '8.00_8.0' } },
  };
  expect(messageOf('suspect-annotation', misplaced, given)).toContain(
    '(not enough: 8 vCPU / 8 GiB is above maxFlavor)',
  );
});

test('a limit-only container beside one that fills the flavor keeps a request that it can run on', () => {
  const message = messageOf('limit-only-inflation', pod([container('8/16Gi'), container('', '500m/256Mi')]));
  expect(message).toMatch(/app-0: requests\.cpu 7\d+m.*app-1: requests\.cpu 450m.* to get 8 vCPU/);
});
