import fc from 'fast-check';
import { evaluate } from '../../../policies';
import { withEdits } from '../../../policies/util/edit';
import { OPT_IN } from '../../../policies/platforms/cci/keys';
import { findFixableSuggestion, isFixable } from '../../../policies/rules/fixable';
import { seeded, settings, workloads } from '../../support/arbitraries';
import { container, deployment, findingsFor, pod } from '../../support/pods';

const RULE = 'large-instance-opt-in';
const fixableFlags = (finding) => finding.waysOut.map((suggestion) => isFixable(finding, suggestion));

test('a finding carries its suggestions as data, and its message still has them', () => {
  const [finding] = findingsFor('flavor-waste', pod([container('4100m/8Gi')]));
  expect(finding.waysOut[0]).toEqual({
    message: 'cut 0.1 vCPU to get 4 vCPU / 8 GiB (app-0: requests.cpu 4)',
    edits: [{ path: ['spec', 'containers', 0, 'resources', 'requests', 'cpu'], value: '4' }],
  });
  expect(finding.message).toContain('GiB. Cut 0.1 vCPU to get 4 vCPU / 8 GiB (app-0: requests.cpu 4)');
  expect(findingsFor('flavor-upgrade', pod([container('6/15Gi')]))[0]).not.toHaveProperty('waysOut');
});

test('the cut is fixable, and the opt-in is not', () => {
  const large = pod([container('33/64Gi')]);
  const [finding] = findingsFor(RULE, large);
  expect(fixableFlags(finding)).toEqual([true, false]);
  expect(findingsFor(RULE, withEdits(large, findFixableSuggestion(finding).edits))).toEqual([]);
});

test('a pin that has the effect of the opt-in is not fixable', () => {
  const object = pod([container('1/2Gi')]);
  object.spec.resources = { limits: { cpu: '40', memory: '96Gi' } };
  const [finding] = findingsFor(RULE, object, { apply: 'off' });
  expect(finding.waysOut[1].message).toContain('pod-size-specs');
  expect(fixableFlags(finding)).toEqual([true, false]);
});

test('moving a misplaced opt-in to where it works is not fixable', () => {
  const object = { ...deployment([container('1/2Gi')]), metadata: { name: 'web', annotations: { [OPT_IN]: 'true' } } };
  expect(fixableFlags(findingsFor('suspect-annotation', object)[0])).toEqual([false]);
});

test('an exempt finding is left as it is', () => {
  const exemptions = [{ rule: RULE, workload: '*', reason: 'Known' }];
  expect(findFixableSuggestion(findingsFor(RULE, pod([container('33/64Gi')]), { exemptions })[0])).toBeUndefined();
});

test("a custom rule's suggestion keeps its text where its edits are missing or malformed", () => {
  const edits = [{ path: ['metadata', 'labels', 'team'], value: 'shop' }];
  const waysOut = [{ text: 'label it', edits }, undefined, { text: 'ask' }, { text: 'count', edits: [{ value: 1n }] }];
  const customRules = [{ id: 'ours', level: 'warning', description: '.', check: () => [{ message: 'No.', waysOut }] }];
  const [finding] = findingsFor('ours', pod([container('1/2Gi')]), { customRules });
  expect(finding.message).toBe('No. Label it, or ask, or count.');
  expect(fixableFlags(finding)).toEqual([true, false, false]);
});

test('each suggestion is a part of its message', () => {
  fc.assert(
    fc.property(workloads, settings, (object, given) => {
      for (const { message, waysOut = [] } of evaluate(object, given).workloads[0].findings)
        for (const suggestion of waysOut) expect(message).toContain(suggestion.message.slice(1));
    }),
    seeded(300),
  );
});
