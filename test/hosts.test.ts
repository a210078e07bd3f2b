import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import * as k8s from '@pulumi/kubernetes';
import { ApiObject, Testing } from 'cdk8s';
import { load } from 'js-yaml';
import { evaluate } from '../packs';
import { PodfitAspect } from '../packs/cdk8s';
import { OPT_IN, PIN } from '../policies/platforms/cci/keys';
import { formatTable } from '../policies/report/table';
import { cdk8sSynth } from '../scripts/cdk8s-cli';
import { podfitPolicies } from '../packs/pulumi/index';
import { namespace, verticalAutoscaler } from './support/cluster-objects';
import { FEATURES } from './support/features';
import { cdk8sProject } from './support/cdk8s';
import { formatFindingBody, splitFindingText } from '../policies/report/finding-text';
import { podfit, yaml } from './support/cli';
import { KNOWN_ISTIO, MESHED } from './support/injection';
import { object as custom } from './support/kinds';
import {
  container,
  cronJob,
  deployment,
  job,
  pod,
  podAnnotations,
  resources,
  shortFlavor,
  sidecar,
  template,
} from './support/pods';
import { newStack, summary } from './support/pulumi';
import { describeWithPulumi, scratch, testWithBuild } from './support/tools';

const limitOnly = [container('', '3/7Gi'), container('', '3/7Gi')];
const settings = { maxFlavor: { cpu: 48 }, maxContainers: 3 };

const TABLE = [
  ['exact', deployment, [container('2/2048Mi')], {}, '2/2'],
  ['upgraded', pod, [container('6/14Gi')], {}, '8/16'],
  ['limit-only', deployment, limitOnly, {}, '8/16', 'limit-only-inflation'],
  ['direct', pod, limitOnly, { apiVersion: 'cci/v2' }, '4/7'],
  ['with-sidecar', cronJob, [container('2/4Gi')], { initContainers: [sidecar('1/1500Mi')] }, '4/6'],
  ['pod-level', deployment, [container('1/1Gi')], { resources: resources('', '6/14Gi') }, '8/16'],
  ['gated', deployment, [container('33/96Gi')], {}, null, 'large-instance-opt-in'],
  ['opted-in', deployment, [container('40/90Gi')], { annotations: { [OPT_IN]: 'true' } }, '48/96'],
  ['capped', deployment, [container('64/128Gi')], {}, '64/128', 'flavor-cap'],
  ['beyond', job, [container('65/1Gi')], {}, null, 'no-flavor-fits'],
  ['pinned-low', pod, [container('3/6Gi')], { annotations: { [PIN]: '2.00_4.0' } }, null, 'pinned-flavor'],
  ['odd-pin', pod, [container('2/4Gi')], { annotations: { [PIN]: '2_4' } }, '2/4', 'suspect-annotation'],
  ['odd-switch', pod, [container('2/4Gi')], { annotations: { [OPT_IN]: 'yes' } }, null, 'invalid-annotation'],
  ['empty', deployment, [container()], {}, null, 'missing-resources'],
  ['invalid', deployment, [container('2/1Gi', '1')], {}, null, 'invalid-resources'],
  ['crowded', deployment, Array(4).fill(container('1/1Gi')), {}, null, 'too-many-containers'],
  ['partial', job, [container('1')], {}, '1/1', 'partial-resources'],
  [
    'meshed',
    deployment,
    [container('100m/128Mi')],
    { labels: { 'istio.io/rev': 'default' } },
    '2/4',
    'admission-inflation',
  ],
  ['wasteful', deployment, [container('4100m/6Gi')], {}, '8/8', 'flavor-waste'],
].map(([name, build, containers, options, flavor, ...rules]) => ({
  name,
  flavor,
  rules,
  object: build(containers, { name, ...options }),
}));

const objects = TABLE.map(({ object }) => object);
const reference = evaluate(objects, settings);
const complaints = (workloads) =>
  workloads.flatMap(({ name, findings }) =>
    findings.filter(({ level }) => level !== 'info').map((finding) => ({ name, ...finding })),
  );
const gist = ({ workloads }) => ({
  flavors: workloads.map(shortFlavor),
  complaints: complaints(workloads).map(({ name, rule, level, path, message }) => [name, rule, level, path, message]),
});

/** The hosts that print a table are compared by it: workload, need and flavor. */
function expectTable(output) {
  const cellsOf = (line) => line.trim().split(/ {2,}/).slice(0, 3).join('|');
  expect(output.split('\n').map(cellsOf)).toEqual(expect.arrayContaining(formatTable(reference).map(cellsOf)));
}

/** Both must give what `evaluate` gives. */
function testCommandAndAspect(all, given) {
  test('through the command', async () => {
    const cwd = scratch({ 'podfit.yaml': given, 'pods.yaml': yaml(...all) });
    expect(gist((await podfit('check pods.yaml --format json', { cwd })).json())).toEqual(gist(evaluate(all, given)));
  });

  test('through the aspect', () => {
    const chart = Testing.chart();
    for (const object of all) new ApiObject(chart, object.metadata.name, object);
    expect(gist(PodfitAspect.attach(chart, given).report())).toEqual(gist(evaluate(all, given)));
  });
}

describe('one table of pods gives the same flavors and findings', () => {
  test('through evaluate', () => {
    expect(
      reference.workloads.map((workload) => [
        workload.name,
        shortFlavor(workload),
        complaints([workload]).map(({ rule }) => rule),
      ]),
    ).toEqual(TABLE.map(({ name, flavor, rules }) => [name, flavor, rules]));
  });

  testCommandAndAspect(objects, settings);

  testWithBuild('through the plugin', () => {
    const project = cdk8sProject(objects, { plugin: settings });
    const { output } = cdk8sSynth(project, ['--validation-reports-output-file', 'reports.json']);
    const [{ violations }] = JSON.parse(readFileSync(join(project, 'reports.json'), 'utf8')).reports;
    expect(violations.map(({ ruleName, recommendation, fix }) => [ruleName, recommendation, fix])).toEqual(
      complaints(reference.workloads).map((finding) => [
        finding.rule,
        `${finding.level}: ${formatFindingBody(finding)[0]}`,
        expect.stringContaining(
          splitFindingText(finding)
            .suggestions.map(({ text }) => text)
            .join('\n    '),
        ),
      ]),
    );
    expectTable(output);
  });

  describeWithPulumi('through Pulumi', () => {
    test('under a real preview', async () => {
      const { violations, output } = await newStack().preview(objects, { settings });
      const levels = { error: 'mandatory', warning: 'advisory' };
      expect(
        violations.map(({ policy, level, message }) => [policy, level, message.trim().split('\n').slice(1)]).sort(),
      ).toEqual(
        complaints(reference.workloads)
          .map((finding) => [finding.rule, levels[finding.level], formatFindingBody(finding)])
          .sort(),
      );
      expectTable(output);
    });
  });
});

describeWithPulumi('synthesised YAML in a Pulumi preview', () => {
  test.each(['auto', 'pin'])('needs no further edit and keeps its warnings, with apply: %s', async (apply) => {
    const passing = ['exact', 'upgraded', 'limit-only', 'with-sidecar', 'pod-level', 'wasteful'];
    const project = cdk8sProject(
      objects.filter(({ metadata }) => passing.includes(metadata.name)),
      { aspect: { apply } },
    );
    const file = join(project, /- (\S+\.k8s\.yaml)/.exec(cdk8sSynth(project).stdout)[1]);
    const run = await newStack().preview((options) => void new k8s.yaml.ConfigFile('synthesised', { file }, options), {
      settings: { apply },
    });
    expect([run.passed, run.remediated, summary(run)]).toEqual([
      true,
      [],
      ['shop/limit-only limit-only-inflation advisory', 'shop/wasteful flavor-waste advisory'],
    ]);
  });
});

describe('a kind with several templates, in a meshed namespace', () => {
  const given = { injectors: KNOWN_ISTIO, clusterObjects: [MESHED], apply: 'pin' };
  const ray = custom('ray.io/v1', 'RayCluster', {
    headGroupSpec: { template: template([container('3/5Gi')]) },
    workerGroupSpecs: ['700m/1500Mi', '6/14Gi'].map((figures, index) => ({
      groupName: `group-${index}`,
      template: template([container(figures)]),
    })),
  });
  const PINS = ['4.00_6.0', '1.00_2.0', '8.00_16.0'];
  const pinsIn = ({ spec }) =>
    [spec.headGroupSpec, ...spec.workerGroupSpecs].map((each) => each.template.metadata?.annotations?.[PIN]);

  test('gets each pin on its own template from fix', async () => {
    const cwd = scratch({ 'podfit.yaml': given, 'ray.yaml': yaml(ray) });
    expect(pinsIn(load((await podfit('fix ray.yaml', { cwd })).stdout))).toEqual(PINS);
  });

  test('from the aspect', () => {
    const chart = Testing.chart();
    new ApiObject(chart, 'ray', ray);
    PodfitAspect.attach(chart, given);
    expect(pinsIn(Testing.synth(chart)[0])).toEqual(PINS);
  });

  describeWithPulumi('from the remediation', () => {
    test('under a real up', async () => {
      const stack = newStack();
      expect((await stack.up([ray], { settings: given })).passed).toBe(true);
      expect(pinsIn(stack.sandbox.rendered()['RayCluster/web'])).toEqual(PINS);
    });
  });
});

describe('adopting podfit gives the same result', () => {
  const over = (name, cpu, options?) => deployment([container(`${cpu}/16Gi`)], { name, ...options });
  const untouched = over('untouched', 6, { annotations: { 'podfit/apply': 'off' } });
  const common = [over('old', 16), over('agreed', 16), over('upgraded', 6), untouched];
  const now = [...common, over('grown', 32), over('new', 16)];
  const rules = { 'flavor-waste': 'off' };
  const exemptions = [{ rule: 'flavor-cap', workload: 'shop/agreed', reason: 'Agreed' }];
  const folder = scratch({ 'before.yaml': yaml(...common, over('grown', 16)), 'now.yaml': yaml(...now) });
  const given = {
    maxFlavor: { cpu: 8 },
    rules,
    exemptions,
    enforcement: 'advisory',
    baseline: join(folder, 'baseline.json'),
  };
  const EXPECTED = { counted: ['grown flavor-cap warning', 'new flavor-cap warning'], edited: ['grown', 'upgraded'] };
  const outcomeOf = ({ workloads }) => ({
    counted: complaints(workloads)
      .map(({ name, rule, level }) => `${name} ${rule} ${level}`)
      .sort(),
    edited: workloads.flatMap(({ name, edits }) => (edits.length > 0 ? name : [])).sort(),
  });

  // The command writes the baseline that every host then reads.
  beforeAll(async () => {
    writeFileSync(join(folder, 'podfit.yaml'), JSON.stringify(given));
    expect((await podfit('check before.yaml --write-baseline', { cwd: folder })).status).toBe(0);
  });

  test('through evaluate', () => {
    expect(outcomeOf(evaluate(now, given))).toEqual(EXPECTED);
  });

  test('through the command', async () => {
    const { status, json } = await podfit('check now.yaml --format json', { cwd: folder });
    expect([status, outcomeOf(json())]).toEqual([0, EXPECTED]);
  });

  test('through the aspect', () => {
    const chart = Testing.chart();
    for (const object of now) new ApiObject(chart, object.metadata.name, object);
    expect(outcomeOf(PodfitAspect.attach(chart, given).report())).toEqual(EXPECTED);
  });

  testWithBuild('through the plugin', () => {
    const { status, output } = cdk8sSynth(cdk8sProject(now, { plugin: true, files: { 'podfit.yaml': given } }));
    const counted = [...output.matchAll(/Recommendation: (\w+): Deployment shop\/(\w+)/g)];
    expect([status, counted.map(([, level, name]) => `${name} flavor-cap ${level}`)]).toEqual([0, EXPECTED.counted]);
  });

  describeWithPulumi('through Pulumi', () => {
    test('under a real preview', async () => {
      const run = await newStack().preview(now, { settings: given });
      const counted = summary(run).map((line) => line.replace('advisory', 'warning'));
      expect([run.passed, { counted, edited: run.remediated.sort() }]).toEqual([true, EXPECTED]);
    });
  });
});

const named = (name, object) => ({ ...object, metadata: { ...object.metadata, name } });
const LATER_RULES = [
  'restricted-feature',
  'unknown-sidecar',
  'vertical-autoscaler',
  'oversized',
  'finished-pod-billed',
  'size-mismatch',
];

describe('refusals, unknown sidecars and vertical autoscalers', () => {
  const given = {
    platform: 'fargate',
    rules: { oversized: 'warning', 'flavor-waste': 'off', 'admission-inflation': 'off' },
  };
  const app = [container('1/1536Mi')];
  const active = verticalAutoscaler('Recreate', ['4/7Gi'], { name: 'active' });
  const measured = verticalAutoscaler('Off', ['200m/200Mi'], { name: 'recommending' });
  measured.spec.targetRef.name = 'measured';
  const all = [
    named('meshed', FEATURES.istio),
    named('host-pid', FEATURES.hostPID),
    deployment(app, { name: 'consul', annotations: { 'consul.hashicorp.com/connect-inject': 'true' } }),
    job(app, { name: 'once' }),
    deployment(app),
    deployment(app, { name: 'measured' }),
    active,
    measured,
  ];
  const expected = evaluate(all, given);

  test('through evaluate', () => {
    expect(
      expected.workloads.map((row) => [row.name, shortFlavor(row), ...complaints([row]).map(({ rule }) => rule)]),
    ).toEqual([
      ['meshed', null, 'unsupported-feature'],
      ['host-pid', '1/2', 'restricted-feature'],
      ['consul', '1/2', 'unknown-sidecar'],
      ['once', '1/2', 'finished-pod-billed'],
      ['web', '4/8', 'vertical-autoscaler'],
      ['measured', '1/2', 'oversized'],
    ]);
  });

  testCommandAndAspect(all, given);

  describeWithPulumi('through Pulumi', () => {
    test('under a real preview', async () => {
      // A program cannot give a resource its status, so the recommendations come from the cluster's copies.
      const program = all.map((object) => ({ ...object, status: undefined }));
      const { violations } = await newStack().preview(program, {
        settings: { ...given, clusterObjects: [active, measured] },
      });
      expect(violations.map(({ policy, message }) => [policy, message.trim().split('\n').slice(1)]).sort()).toEqual(
        complaints(expected.workloads)
          .map((finding) => [finding.rule, formatFindingBody(finding)])
          .sort(),
      );
    });

    test("the remediation's pin is reported if the stack lets the pod grow, and not written with clusterObjects", async () => {
      const causes = [
        verticalAutoscaler('Recreate', [], { name: 'active' }),
        namespace('mesh', { labels: { 'kuma.io/sidecar-injection': 'enabled' } }),
      ];
      const program = [deployment(app), deployment(app, { name: 'kuma', namespace: 'mesh' }), ...causes];
      const settings = { apply: 'pin', rules: { 'vertical-autoscaler': 'off', 'unknown-sidecar': 'off' } };
      const stack = newStack();
      const blind = await stack.preview(program, { settings });
      expect(summary(blind)).toEqual(['kuma stack-flavor advisory', 'web stack-flavor advisory']);
      expect(blind.output).toContain("can outgrow: with this stack's VerticalPodAutoscaler shop/active,");
      expect(blind.output).toContain("can outgrow: with this stack's Namespace mesh,");

      expect(summary(await stack.up(program, { settings: { ...settings, clusterObjects: causes } }))).toEqual([]);
      const rendered = stack.sandbox.rendered();
      expect(['web', 'kuma'].map((name) => podAnnotations(rendered[`Deployment/${name}`])?.[PIN])).toEqual([
        undefined,
        undefined,
      ]);
    });
  });

  test.each(LATER_RULES)('%s is a stack policy, and gives way to a custom rule of that id', (id) => {
    const platform = 'fargate';
    const findPolicies = (settings) =>
      podfitPolicies({ platform, rules: { [id]: 'warning' }, ...settings }).filter(({ name }) => name === id);
    expect(findPolicies({}).map((policy) => 'validateResource' in policy)).toEqual([false]);

    const customRules = [{ id, level: 'warning', description: 'Ours.', check: () => [{ message: 'Our finding.' }] }];
    expect(findPolicies({ customRules }).map(({ description }) => description)).toEqual(['Ours.']);
    const findings = complaints(evaluate(all, { ...given, customRules }).workloads).filter(({ rule }) => rule === id);
    expect(new Set(findings.map(({ message }) => message))).toEqual(new Set(['Our finding.']));
  });
});
