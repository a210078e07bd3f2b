import { complaintsOf, container, entryFor, pod, sidecar } from '../../support/pods';

const ten = Array(10).fill(container('100m/100Mi'));

test('sidecars count and other init containers do not', () => {
  expect(complaintsOf(pod(ten, { initContainers: [container()] }))).toEqual([]);
  expect(entryFor(pod(ten, { initContainers: [sidecar()] }))).toMatchObject({
    flavor: null,
    findings: [{ rule: 'too-many-containers' }],
  });
});

test('the maxContainers that the message names clears it', () => {
  const object = pod([...ten, container()]);
  const maxContainers = Number(/maxContainers to (\d+)/.exec(entryFor(object).findings[0].message)[1]);
  expect(complaintsOf(object, { maxContainers })).toEqual([]);
});

test('it hides no other refusal', () => {
  expect(complaintsOf(pod([...ten, container('33/64Gi')]))).toEqual(['too-many-containers', 'large-instance-opt-in']);
});
