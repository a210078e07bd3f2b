import { spawnSync } from 'node:child_process';
import { COMMAND, podfit } from '../../support/cli';
import { scratch, testWithBuild } from '../../support/tools';

const EMPTY = 'The input is empty, as when the command before the pipe fails';

test.each([
  'check -',
  'fix -',
  'status -',
  'explain -',
  'diff diff/new -',
  'diff - diff/new',
  'resize resize/pod.yaml --to resize/larger.yaml --node resize/node.yaml --pods -',
])('%s refuses empty standard input', async (args) => {
  const { status, stdout, stderr } = await podfit(args, { input: '' });
  expect([status, stdout + stderr]).toEqual([2, expect.stringContaining(EMPTY)]);
});

test.each([' \r\n\n', '---\n---\n', '\ufeff', '---\n# Source: chart/templates/web.yaml\n', 'null\n...\n'])(
  '%j holds no document, and goes through fix only with --allow-empty',
  async (input) => {
    expect((await podfit('check -', { input })).status).toBe(2);
    expect(await podfit('fix - --allow-empty', { input })).toMatchObject({ status: 0, stdout: input });
  },
);

test.each(['check -', 'check', 'status -', 'diff diff/new -'])('%s --allow-empty passes', async (args) => {
  expect((await podfit(`${args} --allow-empty`, { input: '' })).status).toBe(0);
});

test('an empty List and an empty file are no failed render', async () => {
  expect((await podfit('check -', { input: '{"apiVersion": "v1", "kind": "List", "items": []}' })).status).toBe(0);
  expect((await podfit('check empty.yaml', { cwd: scratch({ 'empty.yaml': '' }) })).status).toBe(0);
});

testWithBuild('a pipe with a name is held to the same', () => {
  const run = spawnSync('bash', ['-c', '"$0" "$1" check <(false)', process.execPath, COMMAND], { encoding: 'utf8' });
  expect([run.status, run.stdout]).toEqual([2, expect.stringContaining(EMPTY)]);
});

test.each(['Error: chart "web" not found\n', 'Error from server (Forbidden): pods is forbidden\n'])(
  '%j is a failed render, although it is a YAML map',
  async (input) => {
    const { status, stdout } = await podfit('check - --allow-empty', { input });
    expect([status, stdout]).toEqual([2, expect.stringContaining('the error of the command before the pipe')]);
  },
);
