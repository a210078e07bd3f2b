import { spawnSync } from 'node:child_process';
import { createTextStyle } from '../../../packs/formatters/text-style';
import { formatFinding } from '../../../packs/formatters/text';
import { COMMAND, podfit, yaml } from '../../support/cli';
import { container, findingsFor, pod } from '../../support/pods';
import { scratch, testWithBuild } from '../../support/tools';

const large = pod([container('33/96Gi')]);
const secret = { apiVersion: 'v1', stringData: { password: 'hunter2' }, kind: 'Secret', metadata: { name: 'db' } };
const list = (...items) => ({ apiVersion: 'v1', kind: 'List', items });
const flowPod = (fields) => `apiVersion: v1\nkind: Pod\nmetadata: {name: a}\nspec:\n  containers:\n  - ${fields}\n`;
const RESOURCES = 'resources: {requests: {cpu: 33, memory: 96Gi}}';

const cwd = scratch({
  'block.yaml': yaml(secret, large),
  'crlf.yaml': yaml(large).replaceAll('\n', '\r\n'),
  'utf16.yaml': Buffer.from(`\ufeff${yaml(large)}`, 'utf16le'),
  'list.yaml': yaml(list(secret, large)),
  'minified.json': JSON.stringify(list(large, large, large)),
  'secret.json': JSON.stringify(list(secret, large)),
  'wrapped.json': JSON.stringify(list(secret, large)).replace('"password"', '\n"password"'),
  'env.yaml': flowPod(`{name: a, ${RESOURCES}, env: [{name: P, value: hunter2}]}`),
  'env-above.yaml': flowPod(`{name: a, env: [{\n    name: P, value: hunter2}], ${RESOURCES}}`),
  'args-above.yaml': flowPod(`{name: a, args: [-p,\n    hunter2], ${RESOURCES}}`),
  'annotated.json': JSON.stringify({
    metadata: { annotations: { token: 'hunter2' } },
    apiVersion: 'v1',
    kind: 'Pod',
    spec: large.spec,
  }),
  'control.yaml': flowPod(`{name: a, ${RESOURCES}} #\u202e\u009b`),
  'joined.yaml': yaml(secret) + yaml(secret),
});
let output;
beforeAll(async () => (output = (await podfit('check .', { cwd })).stdout));
const sourceIn = (file, text = output) => new RegExp(`^${file}:(\\d+): .*\\n(?:  \\1 \\| (.*))?`, 'm').exec(text)[2];

test.each(['block.yaml', 'crlf.yaml', 'utf16.yaml', 'list.yaml'])('a finding in %s shows its line', (file) => {
  expect(sourceIn(file)).toBe("cpu: '33'");
});

test('no secret is shown, in a Secret, an environment, arguments or annotations', () => {
  expect(output).not.toContain('hunter2');
  expect([sourceIn('secret.json'), sourceIn('wrapped.json')]).toEqual([undefined, undefined]);
  expect([sourceIn('env-above.yaml'), sourceIn('args-above.yaml')]).toEqual(['name: P, value: …', undefined]);
  expect(sourceIn('annotated.json')).toBe('{"metadata":{"annotations": …');
  expect(sourceIn('env.yaml')).toBe(`- {name: a, ${RESOURCES}, env: …`);
});

test('a minified file is cut short, and control characters are spelt out', () => {
  expect(sourceIn('minified.json')).toMatch(/^\{"apiVersion".{80}…$/);
  expect(sourceIn('control.yaml')).toMatch(/#\\u202e\\u009b$/);
});

testWithBuild('a pipe has source lines too', async () => {
  expect(sourceIn('<stdin>', (await podfit('check -', { input: yaml(large) })).stdout)).toBe("cpu: '33'");
  const run = spawnSync('bash', ['-c', '"$0" "$1" check <(cat block.yaml)', process.execPath, COMMAND], { cwd });
  expect(sourceIn('/dev/fd/\\d+', run.stdout.toString())).toBe("cpu: '33'");
});

test('diff shows the line of a new finding, and not of a cleared one', async () => {
  const versions = scratch({ 'old.yaml': yaml(pod([container('4100m/8Gi')])), 'new.yaml': yaml(large) });
  const { stdout } = await podfit('diff old.yaml new.yaml', { cwd: versions });
  expect(stdout).toContain('Cleared findings');
  expect(stdout.match(/(?<=^ +\d+ \| ).*/gm)).toEqual(["cpu: '33'"]);
});

test.each([
  [{ isTTY: true, columns: 72 }, 72],
  [{ isTTY: true, columns: 160 }, 160],
  [{ isTTY: false }, 100],
])('on %j a finding is wrapped at %d', (stream, width) => {
  const [finding] = findingsFor('large-instance-opt-in', large);
  const plain = Object.assign((_, text) => text, { width: createTextStyle(stream).width });
  const [, ...lines] = formatFinding(finding, plain, 'x'.repeat(300)).split('\n');
  expect(lines[0]).toHaveLength(width);
  expect(lines.filter((line) => line.length > width && !line.includes('resource.cci.io'))).toEqual([]);
});
