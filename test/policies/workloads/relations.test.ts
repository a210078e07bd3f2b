import { ApiObject, Chart, Testing } from 'cdk8s';
import { PodfitAspect } from '../../../packs/cdk8s';
import { evaluate } from '../../../policies';
import { listAllFindings } from '../../../policies/report/report';
import { podfit, yaml } from '../../support/cli';
import { autoscaler, container, deployment, job } from '../../support/pods';
import { newStack, summary } from '../../support/pulumi';
import { describeWithPulumi, scratch } from '../../support/tools';

const web = (options?) => deployment([container('2/2Gi')], options);
const scaler = (most, namespace: string | null = 'shop') => ({
  ...autoscaler('web', 1, most),
  metadata: { name: 'scaler', ...(namespace && { namespace }) },
});
const budget = { cpu: 10 };
const complaints = (report) => listAllFindings(report).flatMap(({ rule, level }) => (level === 'info' ? [] : rule));
const maxima = ({ workloads }) => workloads.map(({ autoscaler: bounds }) => bounds?.maxReplicas);
const check = (files, flags = '--format json') =>
  podfit(`check . ${flags}`, { cwd: scratch({ 'podfit.yaml': { budget }, ...files }) });

/** A chart for each list of objects. */
function aspectReport(...charts) {
  const app = Testing.app();
  charts.forEach((objects, at) => {
    const chart = new Chart(app, `chart-${at}`);
    objects.forEach((object, index) => new ApiObject(chart, `object-${index}`, object));
  });
  return PodfitAspect.attach(app, { budget }).report();
}

describe('workloads of one name', () => {
  test('get the autoscaler of their own file, and their rows show the file', async () => {
    const files = { 'eu.yaml': yaml(web(), scaler(9)), 'us.yaml': yaml(scaler(3), web()) };
    expect(maxima((await check(files)).json())).toEqual([9, 3]);
    const { status, stdout } = await check(files, '');
    expect(status).toBe(1);
    expect(stdout).toMatch(/^Deployment shop\/web \(eu\.yaml\) .*\nDeployment shop\/web \(us\.yaml\) /m);
    expect(stdout).toContain('24 vCPU');
  });

  test('get that of the closest folder, and none from farther off', async () => {
    const files = { 'a/app/web.yaml': yaml(web()), 'a/scale/web.yaml': yaml(scaler(7)), 'b/web.yaml': yaml(web()) };
    expect(maxima((await check(files)).json())).toEqual([7, undefined]);
  });

  test('get that of their own chart in cdk8s', () => {
    expect(maxima(aspectReport([web(), scaler(9)], [web(), scaler(3)]))).toEqual([9, 3]);
  });
});

test('of two autoscalers equally near, the larger counts in any order', () => {
  const other = { ...scaler(2), metadata: { name: 'other', namespace: 'shop' } };
  expect([evaluate([web(), scaler(8), other]), evaluate([other, scaler(8), web()])].map(maxima)).toEqual([[8], [8]]);
});

test('a larger autoscaler that a nearer one outranks is reported', async () => {
  const { findings } = (await check({ 'a/web.yaml': yaml(web(), scaler(2)), 'b/scale.yaml': yaml(scaler(30)) })).json();
  expect(findings).toMatchObject([{ rule: 'not-sized', file: 'b/scale.yaml', line: 1 }]);
});

describe.each([
  ['evaluate', (objects) => evaluate(objects, { budget })],
  ['the command', async (objects) => (await check({ 'all.yaml': yaml(...objects) })).json()],
  ['the aspect', (objects) => aspectReport(objects)],
])('through %s', (_, run) => {
  test('an autoscaler with no namespace goes to the only workload of that name', async () => {
    expect(complaints(await run([web(), scaler(6, null)]))).toEqual(['budget']);
  });

  test('one that fits several namespaces, or nothing, is not sized', async () => {
    expect(complaints(await run([web(), web({ namespace: 'lab' }), scaler(6, null)]))).toEqual(['not-sized']);
    expect(complaints(await run([web(), scaler(6, 'lab')]))).toEqual(['not-sized']);
  });

  test('each copy of an object is checked, and the last is counted', async () => {
    const report = await run([deployment([container()], { replicas: 9 }), web({ replicas: 5 }), web({ replicas: 3 })]);
    expect([complaints(report), report.totals]).toMatchObject([['missing-resources'], { pods: 3, uncounted: 0 }]);
    expect(report.workloads.map(({ notes }) => notes?.length)).toEqual([1, 1, undefined]);
  });

  test('a paused workload and an ended Job run nothing', async () => {
    const failed = { ...job([container('4/8Gi')]), status: { conditions: [{ type: 'Failed', status: 'True' }] } };
    const report = await run([web({ replicas: 0 }), scaler(20), failed]);
    expect([complaints(report), report.totals.pods]).toEqual([[], 0]);
  });

  test('an old revision gives at most an info, when its owner is there and it has no pods', async () => {
    const revision = (replicas) => ({
      ...deployment([container('90/1Gi')], { replicas }),
      kind: 'ReplicaSet',
      metadata: {
        name: 'web-1',
        namespace: 'shop',
        ownerReferences: [{ kind: 'Deployment', name: 'web', controller: true }],
      },
    });
    const inputs = [[revision(0), web()], [revision(1), web()], [revision(0)]];
    expect((await Promise.all(inputs.map(run))).map(complaints)).toEqual([[], ['no-flavor-fits'], ['no-flavor-fits']]);
  });
});

test('an unmatched autoscaler matters only under a budget', () => {
  expect(evaluate(scaler(6)).findings).toEqual([]);
});

test('an autoscaler with a namespace goes to a workload that states none', () => {
  expect(maxima(evaluate([web({ namespace: null }), scaler(6)]))).toEqual([6]);
});

test('KEDA starts a workload of 0 replicas', () => {
  const spec = { scaleTargetRef: { name: 'web' }, minReplicaCount: 2 };
  const keda = { ...scaler(0), apiVersion: 'keda.sh/v1alpha1', kind: 'ScaledObject', spec };
  expect(evaluate([web({ replicas: 0 }), keda]).totals.pods).toBe(2);
});

test('objects with a generated name or none, and those of other files, are no copies', async () => {
  const [generated, unnamed] = [{ generateName: 'web-' }, {}].map((metadata) => ({ ...web(), metadata }));
  expect(evaluate([generated, generated, unnamed, unnamed]).totals.pods).toBe(4);
  expect((await check({ 'a.yaml': yaml(web()), 'b.yaml': yaml(web()) })).json().totals.pods).toBe(2);
});

describeWithPulumi('under a real preview', () => {
  test('an autoscaler with no namespace counts, a paused workload does not, and an unmatched one is reported', async () => {
    const objects = [
      web(),
      scaler(6, null),
      web({ name: 'paused', replicas: 0 }),
      { ...autoscaler('paused', 1, 50), metadata: { name: 'idle', namespace: 'shop' } },
      autoscaler('gone', 1, 2),
    ];
    const run = await newStack().preview(objects, { settings: { budget } });
    expect(summary(run).map((line) => line.split(' ').at(-2))).toEqual(['budget', 'not-sized']);
    expect(run.output).toContain('come to 12 vCPU');
  });
});
