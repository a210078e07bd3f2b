import { evaluate } from '../../../policies';
import { OPT_IN } from '../../../policies/platforms/cci/keys';
import { container, pod } from '../../support/pods';

const withRule = (check) => ({ customRules: [{ id: 'ours', level: 'warning', description: 'Ours.', check }] });

function sizingGivenFor(object) {
  const check = jest.fn(() => []);
  evaluate(object, withRule(check));
  return check.mock.calls[0][0];
}

const builtInCheck = (id) => (sizing) => sizing.config.rules.find((rule) => rule.id === id).check(sizing);

test.each([
  ['problems', pod([container('2/4Gi', '1/4Gi')]), ({ problems }) => problems],
  [
    'workload.ignored',
    pod([{ name: 'app', resources: { requests: { cpu: null } } }]),
    ({ workload }) => workload.ignored,
  ],
  [
    'workload.markers.invalid',
    pod([container('1/2Gi')], { annotations: { [OPT_IN]: 'yes' } }),
    ({ workload }) => workload.markers.invalid,
  ],
  ["a built-in rule's check", pod([container('40/80Gi')]), builtInCheck('large-instance-opt-in')],
])('a custom rule gets the released field names in %s', (_, object, problemsIn) => {
  const [problem] = problemsIn(sizingGivenFor(object));
  expect(Object.keys(problem)).toEqual(['message', 'path', 'waysOut']);
  expect(problem.waysOut.find(Boolean)).toMatchObject({ text: expect.any(String), edits: expect.any(Array) });
});

test("a custom rule that returns a built-in rule's problems gets the same suggestions", () => {
  const { findings } = evaluate(pod([container('40/80Gi')]), withRule(builtInCheck('large-instance-opt-in')))
    .workloads[0];
  const [builtIn, ours] = ['large-instance-opt-in', 'ours'].map((id) => findings.find(({ rule }) => rule === id));
  expect(builtIn.waysOut).not.toHaveLength(0);
  expect(ours).toEqual({ ...builtIn, rule: 'ours', level: 'warning' });
});
