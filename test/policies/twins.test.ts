import fc from 'fast-check';
import { evaluate } from '../../policies';
import { BURST_LABEL, MEMORY_RESERVATION, OPT_IN, PIN, PINNED, SIZE } from '../../policies/platforms/cci/keys';
import { seeded, settings, workloads } from '../support/arbitraries';
import { cronJob, deployment, job, pod, resources, running } from '../support/pods';

const OPTIONS = [
  { name: 'a-longer-name', namespace: 'batch' },
  { annotations: { [OPT_IN]: 'true' } },
  { annotations: { [MEMORY_RESERVATION]: 'true' } },
  { annotations: { [PIN]: '8.00_16.0' } },
  { annotations: { [PIN]: '8.00_16.0', [PINNED]: '8.00_16.0' } },
  { annotations: { 'linkerd.io/inject': 'enabled' } },
  { resources: resources('', '64/256Gi') },
  { overhead: { cpu: '1' } },
  { replicas: 'two' },
  { labels: { [BURST_LABEL]: 'off' } },
  { labels: { [BURST_LABEL]: 'auto' } },
  { annotations: { [OPT_IN]: 'yes' } },
  { annotations: { [SIZE]: '1.00_1.0' } },
];

test('pods with the same figures get the findings together that each gets alone', () => {
  fc.assert(
    fc.property(workloads, settings, (sample, given) => {
      const { containers } = (sample.spec.jobTemplate?.spec.template ?? sample.spec.template ?? sample).spec;
      const [first, ...rest] = containers;
      const objects = [
        ...[deployment, pod, job, cronJob].map((build) => build(containers)),
        ...OPTIONS.map((options) => deployment(containers, options)),
        pod(containers, { apiVersion: 'cci/v2' }),
        { ...pod(containers), metadata: { ownerReferences: [{ kind: 'DaemonSet', name: 'a', controller: true }] } },
        running(pod(containers), ['64/1Ti']),
        deployment([{ ...first, resizePolicy: [{ resourceName: 'disk' }] }, ...rest]),
        deployment([
          { ...first, resources: { ...first.resources, limits: { ...first.resources.limits, gpu: 1 } } },
          ...rest,
        ]),
        deployment([{ ...first, name: 'renamed' }, ...rest]),
        ...[undefined, 'Always'].map((restartPolicy) =>
          deployment(rest, { initContainers: [{ ...first, restartPolicy }] }),
        ),
        // A generated name keeps them from being copies of one object.
      ].map((object) => ({ ...object, metadata: { ...object.metadata, generateName: 'web-' } }));
      const alone = objects.map((object) => evaluate(object, given).workloads[0]);
      // Twice, so that each also meets its own twin.
      expect(evaluate([...objects, ...objects], given).workloads).toEqual([...alone, ...alone]);
    }),
    seeded(60),
  );
});
