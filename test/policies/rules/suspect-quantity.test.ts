import { evaluate } from '../../../policies';
import { limitRange, quota } from '../../support/cluster-objects';
import { complaintsOf, container, deployment, findingsFor, pod, resources } from '../../support/pods';

const messagesOn = (object) => findingsFor('suspect-quantity', object).map(({ message }) => message);
const asking = (memory) => pod([container({ cpu: '250m', memory })]);

test.each([
  ['768m', '768Mi'],
  ['2000m', '2000Mi'],
  [300, '300Mi'],
  ['2', '2Gi'],
  [0.5, '0.5Gi'],
  ['256Ki', '256Mi'],
])('memory of %s was likely meant as %s', (memory, meant) => {
  expect(messagesOn(asking(memory))).toEqual([expect.stringContaining(`Write ${meant},`)]);
});

test.each(['1288490188800m', 536870912, '1Mi', '129e6', '0'])('memory of %s is fine', (memory) => {
  expect(messagesOn(asking(memory))).toEqual([]);
});

test('a request and its limit give one finding, and init containers and the pod level count', () => {
  expect(messagesOn(deployment([container('1/200m', '1/400m')]))).toEqual([expect.stringContaining('200Mi and 400Mi')]);
  expect(messagesOn(pod([container('1/1Gi')], { initContainers: [container('', '1/2Mi')] }))).toHaveLength(1);
  expect(messagesOn(pod([container('1')], { resources: resources('', '1/900m') }))).toHaveLength(1);
});

test('no other rule advises copying the wrong unit', () => {
  const [{ message }] = findingsFor('invalid-resources', pod([container('1/512Mi', '1/512m')]));
  expect(message).not.toContain('requests.memory to');
});

test('a custom rule of this name runs in its place, and the settings refer to it', () => {
  const own = { id: 'suspect-quantity', level: 'info', description: 'Ours.', check: () => [{ message: 'ours' }] };
  const settings = { customRules: [own], rules: { 'suspect-quantity': 'error' } };
  expect(complaintsOf(asking('768m'))).toEqual(['suspect-quantity']);
  expect(findingsFor('suspect-quantity', asking('768m'), settings)).toMatchObject([
    { level: 'error', message: 'ours' },
  ]);
  expect(() => evaluate([], { customRules: [own, own] })).toThrow('customRules[1].id repeats');
  expect(() => evaluate([], { customRules: [{ ...own, id: 'budget' }] })).toThrow('customRules[0].id repeats');
});

test("a LimitRange's or a quota's quantity is reported at its field, and a low min is not", () => {
  const { findings } = evaluate([
    limitRange({ min: { memory: '1m' }, default: { memory: '512m' } }),
    quota({ 'requests.memory': 64, 'limits.memory': '1288490188800m', pods: 64 }),
  ]);
  expect(findings.map(({ rule, path, waysOut }) => [rule, path, waysOut[0].message.split(',')[0]])).toEqual([
    ['suspect-quantity', 'spec.limits[0].default.memory', 'write 512Mi'],
    ['suspect-quantity', 'spec.hard["requests.memory"]', 'write 64Mi'],
  ]);
});
