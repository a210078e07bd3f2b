import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { ApiObject, App, Chart, Helm, Include, JsonPatch, Lazy, Size, Testing, YamlOutputType } from 'cdk8s';
import * as kplus from 'cdk8s-plus-33';
import { Construct } from 'constructs';
import { loadAll } from 'js-yaml';
import { PodfitAspect } from '../../../packs/cdk8s';
import { PIN, SIZE } from '../../../policies/platforms/cci/keys';
import { findTool } from '../../../scripts/engine';
import { filesUnder } from '../../support/cdk8s';
import { container, deployment, job, pod, podAnnotations, resources, shortFlavor } from '../../support/pods';
import { CHART, describeWithHelm, scratch } from '../../support/tools';

const upgraded = [container('6/14Gi')];
const large = [container('33/96Gi')];
const limitOnly = [container('', '3/7Gi'), container('', '3/7Gi')];
const plusContainer = {
  image: 'example/app',
  resources: { cpu: { request: kplus.Cpu.units(6) }, memory: { request: Size.gibibytes(14) } },
};
const sizes = (chart) => Testing.synth(chart).map((object) => podAnnotations(object)[SIZE]);

let stderr;
beforeEach(() => {
  stderr = jest.spyOn(console, 'warn').mockImplementation(() => undefined);
});
afterEach(() => stderr.mockRestore());
const printed = () => stderr.mock.calls.join('\n');

function attachedChart(settings?) {
  const chart = Testing.chart();
  return { chart, aspect: PodfitAspect.attach(chart, settings) };
}

function shop(props, isAttached) {
  const app = new App({ outdir: scratch(), ...props });
  if (isAttached) PodfitAspect.attach(app);
  for (const name of ['front', 'back']) {
    const chart = new Chart(app, name);
    new kplus.Deployment(chart, 'plus', { containers: [plusContainer] });
    new kplus.ConfigMap(chart, 'config', { data: { mode: 'on' } });
    new ApiObject(chart, 'plain', deployment(limitOnly, { name, annotations: { team: 'shop' } }));
  }
  return app;
}

/** Removes podfit's annotation, and the `annotations:` line too if that was its only entry. */
function withoutPodfitAnnotation(text) {
  return text
    .replace(/^( +)annotations:\n +resource\.cci\.io\/size: .*\n(?!\1 )/gm, '')
    .replace(/^ +resource\.cci\.io\/size: .*\n/gm, '');
}

describe("output differs from a synth without podfit only by podfit's annotations", () => {
  test.each(['FILE_PER_APP', 'FILE_PER_CHART', 'FILE_PER_RESOURCE', 'FOLDER_PER_CHART_FILE_PER_RESOURCE'])(
    'in %s',
    (mode) => {
      const [plain, applied] = [false, true].map((isAttached) => {
        const app = shop({ yamlOutputType: YamlOutputType[mode] }, isAttached);
        app.synth();
        return filesUnder(app.outdir);
      });
      expect(
        Object.values(applied)
          .join('')
          .match(/resource\.cci\.io\/size: "?8\.00_16\.0/g),
      ).toHaveLength(4);
      expect(
        Object.fromEntries(Object.entries(applied).map(([name, text]) => [name, withoutPodfitAnnotation(text)])),
      ).toEqual(plain);
      expect(printed().match(/limit-only-inflation/g)).toHaveLength(2);
      expect(printed().match(/Total billed: 48 vCPU/g)).toHaveLength(1);
    },
  );

  test('in synthYaml', () => {
    const applied = shop({}, true).synthYaml();
    expect(loadAll(applied).filter((object) => object.spec && podAnnotations(object)[SIZE])).toHaveLength(4);
    expect(withoutPodfitAnnotation(applied)).toBe(shop({}, false).synthYaml());
  });
});

test('it works on cdk8s-plus workloads, imported classes, plain objects, Include and List', () => {
  const { chart } = attachedChart();
  new kplus.Deployment(chart, 'deployment').addContainer(plusContainer);
  new kplus.Pod(chart, 'pod', { containers: [plusContainer] });
  const requests = { cpu: kplus.k8s.Quantity.fromNumber(6), memory: kplus.k8s.Quantity.fromString('14Gi') };
  new kplus.k8s.KubePod(chart, 'imported', { spec: { containers: [{ name: 'app', resources: { requests } }] } });
  new ApiObject(chart, 'plain', pod(upgraded));
  new Include(chart, 'include', { url: join(scratch({ 'web.yaml': deployment(upgraded) }), 'web.yaml') });
  new ApiObject(chart, 'list', { apiVersion: 'v1', kind: 'List', items: [deployment(upgraded), job(upgraded)] });
  const objects = Testing.synth(chart).flatMap((object) => object.items ?? object);
  expect(objects.map((object) => podAnnotations(object)[SIZE])).toEqual([...Array(6).fill('8.00_16.0'), undefined]);
});

describeWithHelm('with a real helm', () => {
  const render = (cpu) => {
    const { chart } = attachedChart();
    new Helm(chart, 'worker', { chart: CHART, values: { cpu }, helmExecutable: findTool('helm') });
    return sizes(chart);
  };

  test("a chart's workloads are edited and refused", () => {
    expect(render(6)).toEqual(['8.00_16.0']);
    expect(() => render(33)).toThrow(/test\/worker\/from-chart-deployment-shop: .*large-instance-opt-in/);
  });
});

test("it sees the user's JSON patches and lazy values", () => {
  const { chart } = attachedChart();
  const plus = new kplus.Deployment(chart, 'plus', { containers: [plusContainer] });
  ApiObject.of(plus).addJsonPatch(JsonPatch.add('/spec/template/metadata/annotations', { [PIN]: '8.00_16.0' }));
  const plain = new ApiObject(
    chart,
    'plain',
    pod([container({ cpu: '1', memory: Lazy.any({ produce: () => '3Gi' }) })]),
  );
  plain.addJsonPatch(JsonPatch.replace('/spec/containers/0/resources/requests/cpu', '3'));
  expect(sizes(chart)).toEqual([undefined, '4.00_4.0']);
});

test('it may be attached after the children exist, and to any construct, which limits its scope', () => {
  const chart = Testing.chart();
  const group = new Construct(chart, 'group');
  new ApiObject(group, 'inside', pod(upgraded));
  new ApiObject(chart, 'outside', pod(large));
  PodfitAspect.attach(group);
  expect(sizes(chart)).toEqual(['8.00_16.0', undefined]);
});

test.each([
  ['outer first', (attachments) => attachments],
  ['inner first', (attachments) => attachments.toReversed()],
])('with nested aspects the nearest decides: %s', (_, ordered) => {
  const chart = Testing.chart();
  const group = new Construct(chart, 'group');
  new ApiObject(group, 'inner', pod([container('20/64Gi')]));
  new ApiObject(chart, 'outer', pod(upgraded));
  for (const [scope, settings] of ordered([
    [chart, { maxFlavor: { cpu: 8 } }],
    [group, { apply: 'off' }],
  ]))
    PodfitAspect.attach(scope, settings);
  expect(sizes(chart)).toEqual([undefined, '8.00_16.0']);
});

test('a refusal comes before any file, and lists every error once with its construct path', () => {
  const app = shop({}, true);
  new ApiObject(app.node.findChild('front'), 'large', deployment(large));
  new ApiObject(app.node.findChild('back'), 'empty', pod([container()]));
  expect(() => app.synth()).toThrow(
    /^Validation failed.*\n {2}\[\] front\/large: shop\/web .*\(large-instance-opt-in\)\n {4}Deployment shop\/web needs 33 .*\n {4}- Cut .*\n {4}- Or add .*\n {2}\[\] back\/empty: .*\(missing-resources\)(\n {4}.*)+$/,
  );
  expect(readdirSync(app.outdir)).toEqual([]);
});

test("what another tool's validation changes is checked and written", () => {
  const app = new App();
  PodfitAspect.attach(app);
  const object = new ApiObject(new Chart(app, 'shop'), 'web', pod(upgraded));
  const validate = () => {
    object.addJsonPatch(JsonPatch.replace('/spec/containers/0/resources/requests/cpu', '12'));
    return [];
  };
  object.node.addValidation({ validate });
  const [written] = loadAll(app.synthYaml());
  expect([written.spec.containers[0].resources.requests.cpu, podAnnotations(written)[SIZE]]).toEqual([
    '12',
    '16.00_16.0',
  ]);
});

test('a later synth sees what has changed', () => {
  const app = shop({}, true);
  app.synthYaml();
  const plain = app.node.findChild('front').node.findChild('plain');
  plain.addJsonPatch(JsonPatch.replace('/spec/template/spec/containers/0/resources/limits/cpu', '40'));
  expect(() => app.synthYaml()).toThrow('large-instance-opt-in');
});

test('an object is rendered once in a synth, however many charts there are', () => {
  const app = new App({ outdir: scratch() });
  PodfitAspect.attach(app);
  const produce = jest.fn(() => '6');
  for (let index = 0; index < 10; index++) new Chart(app, `chart-${index}`);
  new ApiObject(app.node.findChild('chart-0'), 'web', pod([container({ cpu: Lazy.any({ produce }), memory: '14Gi' })]));
  app.synth();
  expect(produce).toHaveBeenCalledTimes(1);
});

test('an object that cannot be rendered is reported with its construct path', () => {
  const { chart, aspect } = attachedChart();
  new kplus.Deployment(chart, 'unfinished');
  expect(aspect.report().errors).toEqual([
    { construct: 'test/unfinished/Resource', message: expect.stringContaining('at least 1 container') },
  ]);
  expect(() => Testing.synth(chart)).toThrow(/test\/unfinished\/Resource: It cannot be rendered/);
});

test('bad settings throw at attach, and name the key', () => {
  expect(() => attachedChart({ maxFlavour: { cpu: 8 } })).toThrow(
    'The setting maxFlavour is not a known setting. Did you mean "maxFlavor"?',
  );
});

test("report() gives the results to the user's own tests, without a synth", () => {
  const { chart, aspect } = attachedChart();
  new ApiObject(chart, 'large', pod(large));
  new ApiObject(chart, 'pod-level', deployment([container()], { resources: resources('2/4Gi') }));
  expect(aspect.report().workloads.map((workload) => [workload.construct, shortFlavor(workload)])).toEqual([
    ['test/large', null],
    ['test/pod-level', '2/4'],
  ]);
  expect(printed()).toBe('');
});

test("the report says when cdk8s-plus's default resources decide the flavor", () => {
  const app = new App({ outdir: scratch() });
  const aspect = PodfitAspect.attach(app);
  const chart = new Chart(app, 'shop');
  const unset = (name) => ({ name, image: 'example/app' });
  new kplus.Deployment(chart, 'one', { containers: [unset('app')] });
  new kplus.Deployment(chart, 'two', { containers: [unset('app'), unset('proxy')] });
  new kplus.Deployment(chart, 'absorbed', { containers: [plusContainer, unset('proxy')] });
  app.synth();
  expect(aspect.report().workloads.map(({ notes }) => notes?.length)).toEqual([1, 1, undefined]);
  expect(printed()).toContain("the resources of app, proxy decide the flavor, and look like cdk8s-plus's defaults");
});

test('a budget, an exemption and a custom rule work in the aspect', () => {
  const ours = {
    id: 'named-well',
    level: 'error',
    description: 'Ours.',
    check: ({ workload }) => (workload.name === 'web' ? [{ message: 'Rename it.' }] : []),
  };
  const { chart } = attachedChart({
    budget: { cpu: 15 },
    maxFlavor: { cpu: 4 },
    exemptions: [{ rule: 'flavor-cap', workload: 'shop/web', reason: 'Agreed' }],
    customRules: [ours],
  });
  new ApiObject(chart, 'web', deployment(upgraded, { replicas: 2 }));
  expect(() => Testing.synth(chart)).toThrow(
    /^Validation failed.*\n.*Ours\. \(named-well\)\n {4}Rename it\.\n.*\(budget\)\n.*above the budget of 15 vCPU.*$/,
  );
});
