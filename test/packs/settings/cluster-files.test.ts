import { join } from 'node:path';
import { evaluate, loadSettings } from '../../../packs';
import { podfit, yaml } from '../../support/cli';
import { limitRange, namespace, quota } from '../../support/cluster-objects';
import { container, deployment, shortFlavor } from '../../support/pods';
import { scratch } from '../../support/tools';

const bare = deployment([container()]);
const generous = limitRange({ max: '2/4Gi' });
const malformed = limitRange({ min: '2', max: '1' }, { name: 'broken' });
const dumped = (object) => ({ ...object, metadata: { ...object.metadata, uid: 'a1', resourceVersion: '7' } });
const dump = (...items) => yaml({ apiVersion: 'v1', kind: 'List', items: items.map(dumped) });
const check = (files, args = '', options?) =>
  podfit(`check app.yaml --format json ${args}`, { cwd: scratch({ 'app.yaml': yaml(bare), ...files }), ...options });
const flavorIn = (run) => shortFlavor(run.json().workloads[0]);

test.each([
  ['a file', { 'org/podfit.yaml': 'clusterObjects: [cluster/shop.yaml]' }],
  ['a folder', { 'org/podfit.yaml': 'clusterObjects: [cluster]' }],
  ['the object itself', { 'org/podfit.yaml': { clusterObjects: [generous] } }],
])("clusterObjects takes %s, from the settings' folder, and gives no workload", async (_, files) => {
  const all = {
    ...files,
    'org/cluster/shop.yaml': yaml(namespace(), generous, deployment([container('1/1Gi')], { name: 'other' })),
  };
  expect((await check(all, '--config org/podfit.yaml')).json().workloads.map(shortFlavor)).toEqual(['2/4']);
  const settings = loadSettings(join(scratch(all), 'org/podfit.yaml'));
  expect(evaluate(bare, settings).workloads.map(shortFlavor)).toEqual(['2/4']);
});

test('--cluster-objects takes a dump, from a file or a pipe', async () => {
  expect(flavorIn(await check({ 'dump.yaml': dump(namespace(), generous) }, '--cluster-objects dump.yaml'))).toBe(
    '2/4',
  );
  expect(flavorIn(await check({}, '--cluster-objects -', { input: dump(generous) }))).toBe('2/4');
  expect((await check({})).status).toBe(1);
});

test('an object that states no namespace is in that of --namespace', async () => {
  const files = {
    'podfit.yaml': 'clusterObjects: [range.yaml]',
    'range.yaml': yaml({ ...generous, metadata: { name: 'limits' } }),
  };
  expect(await Promise.all(['', '-n shop'].map(async (args) => flavorIn(await check(files, args))))).toEqual([
    null,
    '2/4',
  ]);
});

test("the repository's copy of an object wins over the cluster's", async () => {
  const files = { 'dump.yaml': dump(generous), 'app.yaml': yaml(bare, limitRange({ max: '1/2Gi' })) };
  expect(flavorIn(await check(files, '--cluster-objects dump.yaml'))).toBe('1/2');
});

test('a malformed object is one finding at its line, even if its file is checked too, and hides nothing', async () => {
  const text = yaml(generous, malformed, quota({ cpu: 'many' }));
  const run = await check({ 'podfit.yaml': 'clusterObjects: [cluster.yaml]', 'cluster.yaml': text }, 'cluster.yaml');
  const at = ({ rule, file, line }) => [rule, file, text.split('\n')[line - 1].trim()];
  expect(run.json().findings.map(at)).toEqual([
    ['limit-range', 'cluster.yaml', "cpu: '2'"],
    ['resource-quota', 'cluster.yaml', 'cpu: many'],
  ]);
  expect([run.status, flavorIn(run)]).toEqual([1, '2/4']);
});

test.each([
  [
    { 'podfit.yaml': 'apply: pin\nclusterObjects: [gone.yaml]' },
    '',
    'podfit.yaml:2: The setting clusterObjects[0] names gone.yaml, which does not exist.',
  ],
  [
    { 'podfit.yaml': 'clusterObjects: [a.yaml]', 'a.yaml': 'kind: x\n  b: [' },
    '',
    'clusterObjects[0] cannot be read. a.yaml:2: ',
  ],
  [{ 'podfit.yaml': 'clusterObjects: [a.yaml]', 'a.yaml': Buffer.from([0, 0, 0, 1]) }, '', 'a.yaml'],
  [{ 'podfit.yaml': 'clusterObjects: a.yaml' }, '', 'The setting clusterObjects must be a list.'],
  [{ 'podfit.yaml': 'clusterObjects: [7]' }, '', 'clusterObjects[0] is 7, but must be a path or a Kubernetes object.'],
  [{}, '--cluster-objects gone.yaml', 'gone.yaml'],
  [
    { 'table.txt': 'NAME   AGE\nshop   3d\n' },
    '--cluster-objects table.txt',
    'table.txt:1: This is plain text, not a manifest.',
  ],
])('what cannot be read stops the run: %j %s', async (files, args, words) => {
  expect(await check(files, args)).toMatchObject({ status: 2, stderr: expect.stringContaining(words) });
});

test('in code a path is refused, since the engine reads no files', () => {
  expect(() => evaluate([], { clusterObjects: ['cluster.yaml'] })).toThrow(
    'Give the objects themselves, or use loadSettings.',
  );
});

test.each(['dump.yaml', '-'])('--cluster-objects %s may be empty only with --allow-empty', async (path) => {
  const run = (args) => check({ 'dump.yaml': '' }, `--cluster-objects ${path} ${args}`, { input: '' });
  expect(await run('')).toMatchObject({ status: 2, stderr: expect.stringContaining('add --allow-empty') });
  expect((await run('--allow-empty')).json().workloads).toHaveLength(1);
});
