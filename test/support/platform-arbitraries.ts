import fc from 'fast-check';
import { findPlatform } from '../../policies/platforms';
import { block, sometimes } from './arbitraries';
import { ANTI_AFFINITY, daemonSet, ignoredBy } from './platforms';
import { cronJob, deployment, pod } from './pods';

const CLASS = 'cloud.google.com/compute-class';

const extras = sometimes(
  fc.constantFrom(
    ignoredBy('__IGNORE_RESOURCE__'),
    ignoredBy('__ECI_RESOURCE_IGNORE__', 'TRUE'),
    { securityContext: { privileged: true } },
    { ports: [{ hostPort: 80 }] },
  ),
  8,
);

const specs = sometimes(
  fc.constantFrom(
    ANTI_AFFINITY,
    ANTI_AFFINITY,
    { nodeSelector: { [CLASS]: 'Balanced' } },
    { nodeSelector: { [CLASS]: 'Scale-Out' }, ...ANTI_AFFINITY },
    { nodeSelector: { [CLASS]: 'Scale-Out', pool: 'own' }, tolerations: [{ key: 'pool', value: 'own' }] },
    { hostNetwork: true, volumes: [{ name: 'logs', hostPath: { path: '/var/log' } }] },
  ),
  2,
);

/** The figures of `block` are mostly too large for the minimums to matter. */
const figure = (...choices) => fc.constantFrom(undefined, ...choices);
const smallBlock = fc.record({
  requests: fc.record({ cpu: figure('10m', '100m', '260m'), memory: figure('32Mi', '512Mi', '1Gi', '2Gi') }),
  limits: sometimes(fc.record({ cpu: figure('260m', '1'), memory: figure('2Gi') }), 2),
});
const resources = fc.oneof({ arbitrary: fc.oneof(block, smallBlock), weight: 9 }, fc.constant({}));

function annotationsOn(platform) {
  const { pin, sizingKeys } = findPlatform(platform).profile;
  const values = fc.constantFrom('2-4Gi', '0.5-1Gi', '3.2-5Gi', '24-48Gi', '8-16Gi,2-4Gi', '99-1Gi', 'large', 2);
  const own = pin
    ? values.chain((value) => fc.constantFrom({ [pin.key]: value }, { [pin.key]: value, 'podfit/pinned': value }))
    : fc.constant({});
  const misplaced = fc
    .constantFrom(...sizingKeys)
    .chain((key) => fc.constantFrom({ [key]: true }, { [`${key}s`]: 'true' }, { [key]: 'true' }));
  return sometimes(fc.oneof({ arbitrary: own, weight: 3 }, misplaced), 3);
}

/** Workloads with whatever a platform reads, most of them valid. */
export const workloadsOn = (platform) =>
  fc
    .record({
      build: fc.constantFrom(pod, pod, deployment, deployment, deployment, cronJob, daemonSet),
      containers: fc.array(
        fc.tuple(resources, extras).map(([each, more]) => ({ resources: each, ...more })),
        { minLength: 1, maxLength: 3 },
      ),
      initContainers: sometimes(
        fc.array(fc.record({ resources, restartPolicy: sometimes(fc.constant('Always'), 2) }), { maxLength: 2 }),
        3,
      ),
      resources: sometimes(block, 10),
      annotations: annotationsOn(platform),
      labels: sometimes(
        fc.constant(
          Object.fromEntries(Object.keys(findPlatform(platform).profile.selectingLabels).map((key) => [key, true])),
        ),
        20,
      ),
      spec: specs,
    })
    .map(({ build, containers, spec, ...options }) =>
      JSON.parse(JSON.stringify(build(containers, { ...options, ...spec }))),
    );

export const settingsOn = (platform) =>
  fc.record({
    platform: fc.constant(platform),
    apply: fc.constantFrom('auto', 'pin'),
    autopilot: fc.record({ bursting: fc.boolean() }),
    eci: fc.record({ regionalSizes: fc.boolean() }),
    maxFlavor: sometimes(fc.constantFrom({ cpu: 2, memoryGiB: 3 }, { cpu: 16 }, { memoryGiB: 64 }), 3),
  });
