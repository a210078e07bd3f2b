import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { ApiObject, Testing } from 'cdk8s';
import { evaluate } from '../packs';
import { PodfitAspect } from '../packs/cdk8s';
import { podfitPolicies } from '../packs/pulumi/policies';
import { findPlatform } from '../policies/platforms';
import { listAllFindings } from '../policies/report/report';
import { RULES } from '../policies/rules';
import { formatRulePage } from '../policies/rules/page';
import { cdk8sSynth } from '../scripts/cdk8s-cli';
import { cdk8sProject, filesUnder } from './support/cdk8s';
import { podfit, yaml } from './support/cli';
import { ANTI_AFFINITY, OTHER_PLATFORMS } from './support/platforms';
import { container, deployment, job, pod, podAnnotations, resources, shortFlavor } from './support/pods';
import { newStack } from './support/pulumi';
import { describeWithPulumi, scratch, testWithBuild } from './support/tools';

// Every host and command gives a platform's own results, and none speaks of the default platform.

const FOREIGN = /CCI|Huawei|cci\.io|burst-to-cci/;

/** The flavors are in the order of OTHER_PLATFORMS. */
const TABLE = [
  ['step', deployment, [container('1/8Gi')], {}, ['2/9', '1.231/8', '1/8', '1/8']],
  ['bursts', pod, [container('1/2Gi', '3/5Gi')], {}, ['1/3', '1/2', '3/5', '4/8']],
  ['empty', deployment, [container()], {}, ['0.25/0.5', '0.5/2', '2/4', '2/4']],
  ['large', job, [container('33/96Gi')], {}, [null, null, '48/96', '52/96']],
  ['on-host', deployment, [container('1/1536Mi')], { hostNetwork: true }, [null, '1/1.5', '1/2', null]],
  ['apart', deployment, [container('250m/256Mi')], ANTI_AFFINITY, ['0.25/0.5', null, '0.25/0.5', '0.25/0.5']],
  ['inverted', deployment, [container('2/2Gi', '1')], {}, [null, '1/2', null, null]],
  ['partial', pod, [container('1')], { resources: resources('2/2Gi') }, ['1/2', '1/1', '1/1', '1/2']],
];
const objects = TABLE.map(([name, build, containers, options]) => build(containers, { name, ...options }));
const grown = deployment([container('2/8Gi')], { name: 'step' });

const complaints = (report) =>
  listAllFindings(report)
    .filter(({ level }) => level !== 'info')
    .map(({ rule, level, message }) => [rule, level, message]);
const gist = (report) => [report.platform, report.workloads.map(shortFlavor), complaints(report)];

describe.each(OTHER_PLATFORMS.map((platform, at) => [platform, at]))('on %s', (platform, at) => {
  const { profile } = findPlatform(platform);
  const reference = evaluate(objects, { platform });
  const files = { 'pods.yaml': yaml(...objects), 'old.yaml': yaml(objects[0]), 'new.yaml': yaml(grown) };
  const run = async (args, cwd = scratch(files)) => {
    const { status, stdout, stderr, json } = await podfit(`${args} --platform ${platform}`, { cwd });
    expect([args, status < 2, FOREIGN.exec(stdout + stderr)?.input]).toEqual([args, true, undefined]);
    return { output: stdout + stderr, json };
  };

  test('evaluate', () => {
    expect(gist(reference).slice(0, 2)).toEqual([platform, TABLE.map((row) => row[4][at])]);
    expect(JSON.stringify(reference)).not.toMatch(FOREIGN);
  });

  testWithBuild('check, in each format', async () => {
    expect(gist((await run('check pods.yaml --format json')).json())).toEqual(gist(reference));
    for (const format of ['text --verbose', 'sarif', 'github', 'markdown', 'junit', 'html'])
      await run(`check pods.yaml --format ${format}`);
  });

  test('explain, flavors, diff, resize, status and fix', async () => {
    const [cpu, memory] = TABLE[0][4][at].split('/');
    const flavor = `${cpu} vCPU / ${memory} GiB`;
    for (const args of ['explain pods.yaml step', 'flavors --cpu 1 --memory 8Gi'])
      expect((await run(args)).output).toContain(flavor);
    for (const args of ['diff old.yaml new.yaml', 'resize old.yaml --to new.yaml'])
      expect((await run(args)).output).toContain(`Whether ${profile.name} resizes a pod in place is unknown.`);
    for (const args of ['flavors', 'explain flavor-upgrade', 'status pods.yaml', 'check --help']) await run(args);
    expect((await run('fix pods.yaml')).output).toContain(files['pods.yaml']);
  });

  testWithBuild("init's settings and pack", async () => {
    const cwd = scratch(files);
    await run('init', cwd);
    await run('init --pack policy --name ours', cwd);
    const written = Object.entries(filesUnder(cwd)).filter(([name]) => !name.startsWith('policy/podfit/'));
    expect(written.filter(([, text]) => FOREIGN.test(text))).toEqual([]);
    expect(gist((await podfit('check pods.yaml --format json', { cwd })).json())).toEqual(gist(reference));
  });

  test("the rules' pages and the pack's policies", () => {
    const policies = podfitPolicies({ platform }).map(({ description, configSchema }) => ({
      description,
      configSchema,
    }));
    expect(JSON.stringify([RULES.map((rule) => formatRulePage(rule, profile)), policies])).not.toMatch(FOREIGN);
  });

  test('the aspect', () => {
    const chart = Testing.chart();
    for (const object of objects) new ApiObject(chart, object.metadata.name, object);
    expect(gist(PodfitAspect.attach(chart, { platform }).report())).toEqual(gist(reference));
  });

  testWithBuild('the plugin, under the real cdk8s', () => {
    const project = cdk8sProject(objects, { plugin: { platform } });
    const { output } = cdk8sSynth(project, ['--validation-reports-output-file', 'reports.json']);
    const text = readFileSync(join(project, 'reports.json'), 'utf8');
    expect(JSON.parse(text).reports[0].violations.map(({ ruleName }) => ruleName)).toEqual(
      complaints(reference).map(([rule]) => rule),
    );
    expect(output + text).not.toMatch(FOREIGN);
  });

  describeWithPulumi('Pulumi', () => {
    test('under a real preview', async () => {
      const { violations, output } = await newStack().preview(objects, { settings: { platform } });
      const levels = { error: 'mandatory', warning: 'advisory' };
      expect(violations.map(({ policy, level }) => [policy, level]).sort()).toEqual(
        complaints(reference)
          .map(([rule, level]) => [rule, levels[level]])
          .sort(),
      );
      expect(output).toContain(`podfit: ${profile.name} flavors`);
      expect(output).not.toMatch(FOREIGN);
    });
  });
});

test('the aspect writes the pin of ECI when it is asked to', () => {
  const chart = Testing.chart();
  new ApiObject(chart, 'web', deployment([container('3/5Gi')]));
  PodfitAspect.attach(chart, { platform: 'eci', apply: 'pin' });
  expect(podAnnotations(Testing.synth(chart)[0])).toEqual({
    'k8s.aliyun.com/eci-use-specs': '4-8Gi',
    'podfit/pinned': '4-8Gi',
  });
});

test('fix --rule takes the cut that saves a step on Fargate', async () => {
  const { stdout } = await podfit('fix - --rule flavor-waste --platform fargate', { input: yaml(objects[0]) });
  expect(stdout).toBe(yaml(objects[0]).replace('8Gi', '7936Mi'));
});

test.each([
  [
    'check shop.yaml --platform acs --route direct',
    '--route: The setting route belongs to CCI, and the platform is ACS.',
  ],
  ['flavors --platform eci --cpu 40 --opt-in', '--opt-in: ECI has no opt-in.'],
])('%s is bad usage', async (args, message) => {
  expect(await podfit(args)).toMatchObject({ status: 2, stderr: `podfit: ${message}\n` });
});
