import { evaluate } from '../../../policies';
import { withEdits } from '../../../policies/util/edit';
import { limitRange, namespace } from '../../support/cluster-objects';
import { KNOWN_ISTIO, MESHED, prefixed } from '../../support/injection';
import { container, deployment, pod, resources, shortFlavor } from '../../support/pods';

const SMALL = container('100m/128Mi');
const VAULT = prefixed('vault.hashicorp.com/', { 'agent-inject': 'true', role: 'app' });
const LINKERD = namespace('shop', { annotations: { 'linkerd.io/inject': 'enabled' } });
const istio = (entries) => ({ annotations: prefixed('sidecar.istio.io/', entries) });

function checkWithContext(object, around, settings?) {
  const [entry] = evaluate([object, ...around], settings).workloads;
  return { entry, finding: entry.findings.find(({ rule }) => rule === 'admission-inflation') };
}

test("Istio's default limits raise a small pod, and four annotations bring it back", () => {
  const { finding } = checkWithContext(pod([SMALL]), [MESHED]);
  expect(finding.message).toBe(
    'Pod shop/web is raised to 2 vCPU / 4 GiB by injected containers. It needs 2 vCPU / 1 GiB (CPU limit: istio-init 2 ' +
      'assumed for istio; memory limit: istio-init 1Gi assumed for istio). Note that istio adds containers whose resources are assumed ' +
      "until the setting injectors states them. Set lower resources to get 0.25 vCPU / 0.5 GiB (the pod's annotations: " +
      'sidecar.istio.io/proxyCPU "100m", sidecar.istio.io/proxyMemory "128Mi", sidecar.istio.io/proxyCPULimit "250m", ' +
      'sidecar.istio.io/proxyMemoryLimit "512Mi").',
  );
});

test('a LimitRange with only a max sets the request of a container that states nothing', () => {
  const { finding } = checkWithContext(pod([container()]), [limitRange({ max: '2/4Gi' })]);
  expect(finding.message).toMatch(/^Pod shop\/web is raised to 2 vCPU \/ 4 GiB by LimitRange defaults\. /);
  expect(finding.message).toContain('app-0 2 from LimitRange shop/limits');
  expect(finding.path).toBe('spec.containers[0].resources');
});

test.each([
  ['Istio', [SMALL], {}, [MESHED], '2/4', '0.25/0.5'],
  ['Istio beside a larger app', [container('500m/512Mi')], {}, [MESHED], '2/4', '1/1'],
  ['a limit in an annotation', [SMALL], istio({ proxyCPU: '50m', proxyCPULimit: '1' }), [MESHED], '1/1', '0.25/0.5'],
  [
    "the pod's own istio-proxy",
    [SMALL, container('20m/32Mi', '', { name: 'istio-proxy' })],
    {},
    [MESHED],
    '2/4',
    '0.25/0.5',
  ],
  ["Vault's request", [SMALL], { annotations: VAULT }, [], '0.5/0.5', '0.25/0.5'],
  ["gcsfuse's request", [SMALL], { annotations: { 'gke-gcsfuse/volumes': 'true' } }, [], '0.5/0.5', '0.25/0.5'],
  ['a lone max', [container(), container()], {}, [limitRange({ max: '2/4Gi' })], '4/8', '0.25/0.5'],
  ['a default limit', [SMALL], {}, [limitRange({ default: '4/8Gi' })], '4/8', '0.25/0.5'],
  ['a min', [container()], {}, [limitRange({ min: '400m/256Mi', max: '4/8Gi' })], '4/8', '0.5/0.5'],
  ['a ratio', [container()], {}, [limitRange({ max: '4/8Gi', maxLimitRequestRatio: '2/2' })], '4/8', '0.25/0.5'],
  [
    "defaults on Linkerd's proxy",
    [container('100m/128Mi', '100m/128Mi')],
    {},
    [LINKERD, limitRange({ default: '2/4Gi', defaultRequest: '50m/64Mi' })],
    '2/4',
    '0.25/0.5',
  ],
  ['both', [container()], {}, [MESHED, limitRange({ max: '4/8Gi' })], '8/12', '0.25/0.5'],
])(
  'the suggestion of %s gives the flavor that it promises, and ends the finding',
  (_, containers, options, around, from, to) => {
    const object = deployment(containers, options);
    const { entry, finding } = checkWithContext(object, around);
    const [suggestion] = finding.waysOut;
    const after = checkWithContext(withEdits(object, suggestion.edits), around);
    expect([shortFlavor(entry), shortFlavor(after.entry)]).toEqual([from, to]);
    expect(suggestion.message).toContain(`${after.entry.flavor.cpu} vCPU / ${after.entry.flavor.memoryGiB} GiB`);
    expect(after.entry.findings.filter(({ level }) => level !== 'info')).toEqual([]);
  },
);

test("gcsfuse's sidecar stays without limits", () => {
  const { finding } = checkWithContext(pod([SMALL], { annotations: { 'gke-gcsfuse/volumes': 'true' } }), []);
  expect(finding.waysOut[0].message).toContain('gke-gcsfuse/cpu-limit "0", gke-gcsfuse/memory-limit "0"');
});

test.each([
  ['the flavor is the same', [container('3/6Gi')], {}, [MESHED]],
  ['the install is small', [SMALL], {}, [MESHED], { injectors: KNOWN_ISTIO }],
  ['the request is the choice of an annotation', [SMALL], istio({ proxyCPU: '1' }), [MESHED]],
  ['the pod is pinned', [SMALL], { annotations: { 'resource.cci.io/pod-size-specs': '2.00_4.0' } }, [MESHED]],
  ['the min allows no less', [container()], {}, [limitRange({ min: '2/4Gi', max: '2/4Gi' })]],
  [
    'the manifest cannot set the resources',
    [SMALL],
    {},
    [],
    { injectors: { logs: { containers: [{ name: 'agent', resources: resources('2/4Gi') }] } } },
  ],
])('it is silent where %s', (_, containers, options, around, settings = undefined) => {
  const { entry, finding } = checkWithContext(pod(containers, options), around, settings);
  expect(entry.flavor).not.toBeNull();
  expect(finding).toBeUndefined();
});
