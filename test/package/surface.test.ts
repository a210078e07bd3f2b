import { execFileSync } from 'node:child_process';
import schema from '../../policies/settings/podfit.schema.json';
import { RULES } from '../../policies/rules';
import { ROOT } from '../../scripts/engine';
import { podfit, yaml } from '../support/cli';
import { MESHED } from '../support/injection';
import { object, rayCluster } from '../support/kinds';

// Programs depend on all of this. A line here may be added, but never changed or removed.

const node = (script) =>
  JSON.parse(execFileSync(process.execPath, ['-p', `JSON.stringify(${script})`], { cwd: ROOT, encoding: 'utf8' }));
const keysOf = (object) => Object.keys(object).join(' ');

test.each([
  ['podfit', ['PodfitValidation', 'evaluate', 'loadSettings', 'planResize']],
  ['podfit/pulumi', ['podfitPolicies', 'podfitTransform']],
  ['podfit/cdk8s', ['PodfitAspect', 'PodfitValidation']],
  ['podfit/render', ['checkRepository']],
])('the exports of %s', (name, exported) => {
  expect(node(`Object.keys(require('${name}')).sort()`)).toEqual(exported);
});

test('loading podfit loads neither Pulumi nor cdk8s', () => {
  const loaded = node("(require('podfit'), Object.keys(require.cache))");
  expect(loaded.filter((file) => /node_modules.(@pulumi|cdk8s|constructs)/.test(file))).toEqual([]);
});

test('rule ids and levels', () => {
  const idsAt = (level) =>
    RULES.filter((rule) => rule.level === level)
      .map(({ id }) => id)
      .join(' ');
  expect(['error', 'warning', 'info'].map(idsAt)).toEqual([
    'invalid-resources invalid-annotation limit-range resource-quota missing-resources too-many-containers pinned-flavor large-instance-opt-in no-flavor-fits below-minimum unsupported-feature flavor-cap budget',
    'limit-only-inflation admission-inflation suspect-annotation suspect-quantity ignored-resources daemon-set needs-approval restricted-feature limit-mismatch default-size partial-resources flavor-waste quota-headroom not-sized unknown-sidecar vertical-autoscaler finished-pod-billed size-mismatch',
    'reserved-memory memory-overhead billed-limits oversized flavor-upgrade unused-exemption',
  ]);
});

test('setting keys', () => {
  expect(keysOf(schema.properties)).toBe(
    'platform kubernetesVersion scope apply featureGates rules maxFlavor budget prices customKinds clusterObjects injectors exemptions enforcement baseline exclude render targets discover apiVersions localSources argoPlugins cci fargate autopilot acs eci route rounding maxContainers catalog stacks',
  );
});

test.each([
  [
    'check',
    'format fail-on verbose write-baseline namespace cluster-objects config kubernetes feature-gates route platform exclude allow-empty render no-render target values set allow-remote allow-remote-file no-cache',
  ],
  [
    'explain',
    'format namespace cluster-objects config kubernetes feature-gates route platform exclude allow-empty render no-render target values set allow-remote allow-remote-file no-cache',
  ],
  [
    'fix',
    'write rule apply fail-on format namespace cluster-objects config kubernetes feature-gates route platform exclude allow-empty render no-render target values set allow-remote allow-remote-file no-cache',
  ],
  [
    'diff',
    'base format fail-on namespace cluster-objects config kubernetes feature-gates route platform exclude allow-empty render no-render target values set allow-remote allow-remote-file no-cache',
  ],
  [
    'resize',
    'to patch patch-file type node pods format namespace cluster-objects config kubernetes feature-gates route platform allow-empty',
  ],
  [
    'status',
    'scheduler format namespace cluster-objects config kubernetes feature-gates route platform exclude allow-empty',
  ],
  ['fn', 'apply fail-on namespace cluster-objects config kubernetes feature-gates route platform'],
  ['post-render', 'apply fail-on namespace cluster-objects config kubernetes feature-gates route platform'],
  ['flavors', 'cpu memory opt-in format config kubernetes feature-gates route platform'],
  ['init', 'discover pack name bundle platform'],
  [
    'compare',
    'format namespace cluster-objects config kubernetes feature-gates route platform exclude allow-empty render no-render target values set allow-remote allow-remote-file no-cache',
  ],
])('the flags of %s', async (command, flags) => {
  expect((await podfit(`${command} --help`)).stdout.match(/(?<=^ {2}(?:-\w, )?--)[\w-]+/gm).join(' ')).toBe(flags);
});

test('the JSON of explain, for one of several templates with an injected container', async () => {
  const input = yaml(MESHED, object('ray.io/v1', 'RayCluster', rayCluster({})));
  const row = (await podfit('explain - web:head --format json', { input })).json();
  expect([row, row.origins[0]].map(keysOf)).toEqual([
    'version apiVersion kind namespace name part template file line replicas qos requests need flavor outcome assumed edits findings origins decisions',
    'container list resource value from by source',
  ]);
});

test('the JSON of check', async () => {
  const report = (await podfit('check shop.yaml nowhere.yaml --format json')).json();
  const [workload] = report.workloads;
  const [refusal] = report.workloads[1].findings;
  expect(report.version).toBe(1);
  expect(
    [
      report,
      workload,
      workload.need,
      workload.flavor,
      workload.edits[0],
      refusal,
      refusal.waysOut[0],
      report.errors[0],
      report.totals,
    ].map(keysOf),
  ).toEqual([
    'version workloads findings errors totals',
    'apiVersion kind namespace name file line replicas qos requests need flavor outcome edits findings',
    'cpuMillis memoryBytes',
    'cpu memoryGiB',
    'path value',
    'rule level message path line waysOut',
    'message edits',
    'file message',
    'pods cpu memoryGiB uncounted',
  ]);
});

test('the JSON of resize, status and diff', async () => {
  const plan = (await podfit('resize resize/pod.yaml --to resize/larger.yaml --format json')).json();
  const status = (await podfit('status status --scheduler yunikorn --format json')).json();
  const diff = (await podfit('diff diff/old diff/new --format json')).json();
  expect([plan, plan.containers[0], status, status.pods[1], diff, diff.workloads[0]].map(keysOf)).toEqual([
    'version kubernetesVersion allowed reasons restarts containers podLevel order risks dropped patch command remedies node qos flavor notes',
    'name action changes why',
    'version kubernetesVersion scheduler pods retries nodes queues errors',
    'namespace name node state detail finished desired allocated actual charge queue kubernetesCharge differences containers',
    'version workloads unchanged totals monthlyCostChange newFindings clearedFindings stillNotSized notComparable unsizedChanges errors',
    'apiVersion kind namespace name file line change before after fields rollout inPlace',
  ]);
});

test('exit codes', async () => {
  expect(
    await Promise.all(
      ['diff/new', 'shop.yaml', 'nowhere.yaml'].map(async (path) => (await podfit(['check', path])).status),
    ),
  ).toEqual([0, 1, 2]);
});
