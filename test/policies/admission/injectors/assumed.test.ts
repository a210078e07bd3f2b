import { evaluate } from '../../../../policies';
import { UNKNOWN } from '../../../../policies/kubernetes/field-reader';
import { PIN, SIZE } from '../../../../policies/platforms/cci/keys';
import { formatTable } from '../../../../policies/report/table';
import { complaintsIn, namespace } from '../../../support/cluster-objects';
import { KNOWN_ISTIO, MESHED, prefixed } from '../../../support/injection';
import { container, pod, resources } from '../../../support/pods';

const APP = container('3/5Gi');
const istio = (entries) => prefixed('sidecar.istio.io/', entries);
const entryOf = (options, settings?) => evaluate([MESHED, pod([APP], options)], settings).workloads[0];
const written = ({ edits }) => edits.map(({ path }) => path.at(-1));

test("upstream's quantities are shown as assumed, and get no pin", () => {
  const entry = entryOf({}, { apply: 'pin' });
  expect([entry.assumed, written(entry)]).toEqual([['istio'], [SIZE]]);
  expect(entry.findings.at(-1).message).toMatch(
    /istio-proxy 100m assumed for istio.* not pinned, because istio adds containers whose resources are assumed/,
  );
  expect(formatTable(evaluate([MESHED, pod([APP])]))[1]).toContain('resources assumed for istio');
});

test.each([
  ['the settings', { labels: istio({ inject: 'true' }) }, { injectors: KNOWN_ISTIO }],
  ['an annotation', { annotations: istio({ proxyCPU: '50m' }) }, {}],
])('quantities from %s are known, and get one', (_, options, settings) => {
  const entry = entryOf(options, { apply: 'pin', ...settings });
  expect([entry.assumed, written(entry)]).toEqual([undefined, expect.arrayContaining([PIN])]);
});

test('with assumed quantities, even a pod whose pod-level resources need a pin gets none', () => {
  const options = { resources: resources('8/16Gi') };
  expect(written(entryOf(options))).toEqual([]);
  expect(written(entryOf(options, { injectors: KNOWN_ISTIO }))).toContain(PIN);
});

test('a suggestion that pins such a pod is advice without edits', () => {
  const [{ rule, waysOut }] = entryOf({ annotations: { [PIN]: '2.00_4.0' } }).findings;
  expect([rule, waysOut[0]]).toEqual([
    'pinned-flavor',
    { message: expect.stringContaining('check the size first'), edits: [] },
  ]);
});

test('a limit below the assumed request is one error, fixed by an annotation', () => {
  const annotations = prefixed('vault.hashicorp.com/', {
    'agent-inject': 'true',
    role: 'app',
    'agent-limits-cpu': '100m',
  });
  const [{ findings }] = evaluate(pod([APP], { annotations })).workloads;
  expect(findings).toMatchObject([
    {
      rule: 'invalid-resources',
      message: expect.stringContaining('is assumed to get requests.cpu 250m from vault, above its limit of 100m.'),
      path: 'metadata.annotations["vault.hashicorp.com/agent-limits-cpu"]',
    },
  ]);
  expect(findings[0].waysOut[0].edits.map(({ path, value }) => `${path.at(-1)} ${value}`)).toEqual([
    'vault.hashicorp.com/agent-requests-cpu 100m',
    'vault.hashicorp.com/agent-requests-mem 64Mi',
    'vault.hashicorp.com/agent-limits-mem 128Mi',
  ]);
});

test.each([
  ['half', 'refused', 'invalid-annotation'],
  ['${PROXY_CPU}', 'not-sized', 'not-sized'],
  [UNKNOWN, 'not-sized', 'not-sized'],
])('a quantity that cannot be read is one finding: %#', (proxyCPU, outcome, rule) => {
  expect(entryOf({ annotations: istio({ proxyCPU }) })).toMatchObject({ outcome, findings: [{ rule }], edits: [] });
});

test('a Namespace that may turn injection on is reported, and prevents the pin', () => {
  const objects = [namespace('shop', { labels: { 'istio-injection': UNKNOWN } }), pod([APP])];
  expect(complaintsIn(objects)).toContainEqual(
    expect.stringMatching(/^not-sized: Pod shop\/web may get more containers/),
  );
  expect(written(evaluate(objects, { apply: 'pin' }).workloads[0])).toEqual([SIZE]);
});

test.each([
  [{ istio: { requsts: {} } }, 'injectors.istio.requsts is not a known key. Did you mean "requests"?'],
  [{ istoi: 'off' }, 'injectors.istoi is off, but is none of knative, dapr'],
  [{ istoi: 'off' }, 'Did you mean "istio"?'],
  [{ linkrd: { nativeSidecar: false } }, 'Did you mean "linkerd"?'],
  [{ isito: resources('1/') }, "injectors.isito has a built-in injector's settings, but is none of knative, dapr"],
  [{ istio: true }, 'injectors.istio is true, but must be off, or a map.'],
  [{ istio: resources('2/', '1/') }, 'injectors.istio has a request above its limit.'],
  [{ logs: { podLabels: { a: 'b' } } }, 'injectors.logs must list the containers that it adds.'],
  [
    { logs: { containers: [{ name: 'a', resources: resources('lots/') }] } },
    'requests.cpu is "lots", but must be a quantity',
  ],
])('the setting %j is refused', (injectors, words) => {
  expect(() => evaluate([], { injectors })).toThrow(words);
});

describe('a Namespace that may turn injection on', () => {
  const dumped = { ...MESHED, metadata: { ...MESHED.metadata, uid: 'a1' } };
  const outcome = (around, clusterObjects = []) => {
    const [entry] = evaluate([around, pod([APP])], { apply: 'pin', clusterObjects }).workloads;
    const warnings = entry.findings.filter(({ rule }) => rule === 'not-sized').map(({ message }) => message);
    return { warnings, isPinned: written(entry).includes(PIN) };
  };
  const open = (words) => ({ warnings: [expect.stringContaining(words)], isPinned: false });
  const settled = { warnings: [], isPinned: true };

  test.each([{ labels: { 'istio-injection': '${MESH}' } }, { annotations: { 'linkerd.io/inject': '{{ mesh }}' } }])(
    'by a placeholder is reported, and gives no pin: %j',
    (metadata) => {
      expect(outcome(namespace('shop', metadata))).toEqual(open('not fully known yet'));
    },
  );

  test('a placeholder that no injector reads changes nothing', () => {
    expect(outcome(namespace('shop', { labels: { team: '${TEAM}' } }))).toEqual(settled);
  });

  test("by a label that only the cluster's copy has is reported, until the written one states it", () => {
    expect(outcome(namespace(), [dumped])).toEqual(open('as the cluster has it'));
    expect(outcome(namespace('shop', { labels: { 'istio-injection': 'disabled' } }), [dumped])).toEqual(settled);
    expect(outcome(namespace(), [namespace('shop', { uid: 'a1', labels: { team: 'a' } })])).toEqual(settled);
  });
});
