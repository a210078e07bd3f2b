import { containersOf, injected, prefixed } from '../../../support/injection';
import { container } from '../../../support/pods';

const fuse = (entries = {}, options = {}) => ({
  annotations: prefixed('gke-gcsfuse/', { volumes: 'true', ...entries }),
  ...options,
});
const SIDECAR = 'gke-gcsfuse-sidecar sidecar 250m/256Mi -/- assumed';

test.each([
  [{ 'cpu-request': '100m' }, '100m/256Mi 100m/- assumed'],
  [{ 'cpu-limit': '1', 'memory-limit': '1Gi' }, '1/1Gi 1/1Gi'],
  [{ 'cpu-limit': '0', 'memory-request': '0' }, '250m/- -/- assumed'],
  [{ 'cpu-request': '50m', 'cpu-limit': '0', 'memory-request': '64Mi', 'memory-limit': '1Gi' }, '50m/64Mi -/1Gi'],
])('the quantities with %j', (entries, figures) => {
  expect(containersOf(fuse(entries))).toEqual([`gke-gcsfuse-sidecar sidecar ${figures}`, 'app-0']);
});

test.each([fuse({ 'enable-native-sidecar': 'false' }), fuse({}, { minor: 28 })])(
  'it can be ordinary: %j',
  (options) => {
    expect(containersOf(options)).toEqual(['app-0', SIDECAR.replace(' sidecar', ' regular')]);
  },
);

test('a container of the same name only supplies the image, unless the injector put it there', () => {
  const containers = [container('1/'), container('4/4Gi', undefined, { name: 'gke-gcsfuse-sidecar' })];
  expect(containersOf(fuse({}, { containers }))).toEqual([SIDECAR, 'app-0']);
  const volumes = [{ name: 'gke-gcsfuse-tmp', emptyDir: {} }];
  expect(containersOf(fuse({}, { containers, volumes }))).toEqual(['app-0', 'gke-gcsfuse-sidecar']);
});

test('a volume that prefetches metadata adds a second sidecar', () => {
  const volumeAttributes = { bucketName: 'data', gcsfuseMetadataPrefetchOnMount: 'true' };
  const volumes = [{ name: 'data', csi: { driver: 'gcsfuse.csi.storage.gke.io', volumeAttributes } }];
  expect(containersOf(fuse({}, { volumes, initContainers: [container()] }))).toEqual([
    SIDECAR,
    'gke-gcsfuse-metadata-prefetch sidecar 10m/10Mi 50m/250Mi assumed',
    'init-0',
    'app-0',
  ]);
});

test.each([{ volumes: 'TRUE' }, { 'memory-limit': 'none' }])('%j refuses the pod', (entries) => {
  expect(injected(fuse(entries)).faults).toEqual([expect.stringContaining("gcsfuse's injector refuses the pod")]);
});
