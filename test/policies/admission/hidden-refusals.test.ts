import { evaluate } from '../../../policies';
import { withEdits } from '../../../policies/util/edit';
import { limitRange, quota } from '../../support/cluster-objects';
import { container, pod } from '../../support/pods';

const findingOf = (rule, objects, settings?) =>
  evaluate(objects, settings).workloads[0].findings.find((each) => each.rule === rule);
const listSuggestions = (...args) => findingOf(...args).waysOut.map(({ message }) => message);

test('the fix for an invalid default names the violation that it uncovers', () => {
  const objects = [pod([container('2/1Gi', '/8Gi')]), limitRange({ default: '1/', max: '4/4Gi' })];
  expect(listSuggestions('limit-range', objects)[0]).toMatch(/not enough: .*limits\.memory 8Gi, above the max of 4Gi/);
});

test('the fix for a violation names the quota that then refuses the pod', () => {
  const objects = [pod([container('4/1Gi', '4/1Gi')]), limitRange({ max: '2/' }), quota({ pods: '0' })];
  expect(listSuggestions('limit-range', objects)[0]).toMatch(/^set .*\(not enough: [^(]*quota[^(]*\)$/);
});

test('an invalid overhead does not remove the edit from the fix for a violation', () => {
  const objects = [pod([container('4/1Gi', '4/1Gi')], { overhead: { cpu: '1' } }), limitRange({ max: '2/' })];
  expect(listSuggestions('limit-range', objects)).toEqual([expect.stringContaining('limits.cpu 2')]);
});

describe('above the cap by the defaults of an injected container', () => {
  const range = limitRange({ default: '8/16Gi' });
  const injectors = { logs: { podLabels: { logs: 'shipped' }, containers: [{ name: 'agent' }] } };
  const settings = { maxFlavor: { cpu: 2 }, injectors };
  const podWith = (options) => pod([container('250m/512Mi', '250m/512Mi')], options);

  test.each([
    { 'linkerd.io/inject': 'enabled' },
    { 'dapr.io/enabled': 'true', 'dapr.io/app-id': 'web' },
    { 'sidecar.istio.io/inject': 'true', 'sidecar.istio.io/proxyCPU': '100m' },
  ])('%j is cut by annotations', (annotations) => {
    const object = podWith({
      annotations,
      labels: { 'sidecar.istio.io/inject': annotations['sidecar.istio.io/inject'] ?? 'false' },
    });
    const [{ edits }] = findingOf('flavor-cap', [object, range], settings).waysOut;
    const [after] = evaluate([withEdits(object, edits), range], settings).workloads;
    expect([after.flavor.cpu, after.findings.filter(({ level }) => level === 'error')]).toEqual([2, []]);
  });

  test('one that takes no annotations is sent to the LimitRange', () => {
    expect(listSuggestions('flavor-cap', [podWith({ labels: { logs: 'shipped' } }), range], settings)).toEqual([
      'lower the defaults of LimitRange shop/limits, or have agent injected with lower resources',
    ]);
  });
});
