import { BURST_LABEL, MEMORY_RESERVATION, OPT_IN, PIN } from '../../../policies/platforms/cci/keys';
import { complaintsOf, container, cronJob, deployment, findingsFor, flavorOf, pod } from '../../support/pods';

const exact = [container('2/4Gi')];
const onWorkload = (object, annotations) => ({ ...object, metadata: { ...object.metadata, annotations } });
const annotated = (annotations) => pod(exact, { annotations });

test.each([
  [onWorkload(deployment(exact), { [OPT_IN]: 'true' }), 'Move it to spec.template.metadata.annotations.'],
  [
    onWorkload(cronJob(exact), { [PIN]: '2.00_4.0' }),
    'Move it to spec.jobTemplate.spec.template.metadata.annotations.',
  ],
  [pod(exact, { labels: { [PIN]: '2.00_4.0' } }), 'Move it to metadata.annotations.'],
  [annotated({ [BURST_LABEL]: 'off' }), 'Move it to metadata.labels.'],
  [annotated({ 'resource.cci.io/pod-size-spec': '2.00_4.0' }), `Rename it to ${PIN}.`],
  [annotated({ 'cci.io/pod-size-specs': '2.00_4.0' }), `Rename it to ${PIN}.`],
  [annotated({ 'resource.cci.io/resizing-large-size-instance': 'true' }), `Rename it to ${OPT_IN}.`],
  [pod(exact, { labels: { [BURST_LABEL]: 'enforced' } }), 'such as "enforce"'],
  [annotated({ [PIN]: '2_4' }), 'Change the pin to "2.00_4.0".'],
  [annotated({ [PIN]: '2.00_4.0', [MEMORY_RESERVATION]: 'true' }), 'Change the pin to "2.00_5.0".'],
])('case %# warns and leaves the flavor', (object, words) => {
  expect(complaintsOf(object)).toEqual(['suspect-annotation']);
  expect(findingsFor('suspect-annotation', object)[0].message).toContain(words);
  expect(flavorOf(object)).toBe('2/4');
});

test.each([
  [
    'the same annotation in both places',
    onWorkload(deployment(exact, { annotations: { [PIN]: '2.00_4.0' } }), { [PIN]: '2.00_4.0' }),
  ],
  [
    "CCI's other keys",
    annotated({ 'resource.cci.io/instance-type': 'general', 'resource.cci.io/extra-ephemeral-storage-in-GiB': '10' }),
  ],
  ["other projects' keys", annotated({ 'example.com/memory-reservation': '1', 'prometheus.io/scrape': 'true' })],
])('%s is not suspect', (_, object) => {
  expect(complaintsOf(object)).toEqual([]);
});
