import { execFileSync } from 'node:child_process';
import { existsSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { ROOT } from '../../../scripts/engine';
import { podfit, spawnPodfit, yaml } from '../../support/cli';
import { container, deployment } from '../../support/pods';
import { scratch, testWithBuild } from '../../support/tools';

const RULE = `{
  id: 'has-team',
  level: 'error',
  description: 'The pod has no team label.',
  check: ({ workload }) => [{ message: workload.title + ' has no team.' }],
}`;
const MANIFESTS = { 'app/web.yaml': yaml(...['web', 'old'].map((name) => deployment([container('2/4Gi')], { name }))) };

testWithBuild(
  "an organisation's podfit.yaml points to its settings.js, which gives the command its custom rules",
  async () => {
    const cwd = scratch(MANIFESTS);
    expect(spawnPodfit('init --pack policy --name acme', { cwd }).status).toBe(0);
    const edit = (name, change) => writeFileSync(join(cwd, name), change(readFileSync(join(cwd, name), 'utf8')));
    edit('policy/settings.js', (text) => text.replace('customRules = []', `customRules = [${RULE}]`));
    edit(
      'policy/podfit.yaml',
      (text) => `${text}\nexemptions: [{ rule: has-team, workload: shop/old, reason: Legacy }]\n`,
    );
    symlinkSync(join(ROOT, 'node_modules'), join(cwd, 'policy/node_modules'));

    expect(spawnPodfit('check app --config policy/podfit.yaml', { cwd })).toMatchObject({
      status: 2,
      stderr: expect.stringMatching(/policy\/podfit\.yaml:\d+: .*"has-team".* --config policy\/settings\.js\n$/),
    });
    const { status, stdout } = spawnPodfit('check app --config policy/settings.js', { cwd });
    expect([status, stdout.match(/\w+ has-team: .*/g)]).toEqual([
      1,
      ['error has-team: shop/web breaks a custom rule', 'info has-team: shop/old breaks a custom rule'],
    ]);

    edit('policy/podfit.yaml', (text) => `${text}maxFlavour: {}\n`);
    expect(spawnPodfit('check app --config policy/settings.js', { cwd }).stderr).toMatch(
      /podfit\.yaml:\d+: The setting maxFlavour/,
    );
  },
);

testWithBuild('an ES module gives its default export, where Node can require one', () => {
  const cwd = scratch({ ...MANIFESTS, 'settings.mjs': `export default { customRules: [${RULE}] };` });
  const { status, stderr } = spawnPodfit('check app --config settings.mjs', { cwd });
  const canRequire = execFileSync(process.execPath, ['-p', 'process.features.require_module']).includes('true');
  if (canRequire) expect(status).toBe(1);
  else expect(stderr).toContain('needs Node 20.19');
});

test("a module's paths start at its folder, and fix applies its rules' suggestions", async () => {
  const suggesting = `{ ...${RULE}, check: ({ workload: { metadata: [pod] } }) => pod.labels.team ? [] : [
    { message: 'No team.', waysOut: [{ text: 'add one', edits: [{ path: [...pod.path, 'labels', 'team'], value: 'shop' }] }] }] }`;
  const cwd = scratch({
    ...MANIFESTS,
    'policy/settings.cjs': `module.exports = { baseline: 'baseline.json', customRules: [${suggesting}] };`,
  });
  const run = (args) => podfit(`${args} --config policy/settings.cjs`, { cwd });
  expect((await run('check app --write-baseline')).stderr).toContain('Recorded 2 findings in policy/baseline.json.');
  expect((await run('fix app --rule has-team')).stdout.match(/team: "?shop/g)).toHaveLength(2);
});

test.each([
  ['const forgotten = {};', 'The module exports no settings.'],
  ['module.exports = async () => ({});', 'The module exports no settings.'],
  ['module.exports = Promise.resolve({ apply: "off" });', 'The module exports no settings.'],
  ['throw new Error("no token");', 'The module failed to load: no token'],
  ['throw "a text";', 'The module failed to load: a text'],
  ['require("./gone");', "The module failed to load: Cannot find module './gone'"],
  ['module.exports = { maxFlavour: {} };', 'The setting maxFlavour is not a known setting.'],
  [undefined, 'There is no such settings file.'],
])('%j is exit 2', async (source, message) => {
  const cwd = scratch({ ...MANIFESTS, ...(source && { 'settings.js': source }) });
  expect(await podfit('check app --config settings.js', { cwd })).toMatchObject({
    status: 2,
    stderr: expect.stringContaining(`podfit: settings.js: ${message}`),
  });
});

test('a module that is not named is never run', async () => {
  const source = "require('fs').writeFileSync(__dirname + '/ran', '');";
  const cwd = scratch({
    ...MANIFESTS,
    'podfit.yaml': { rules: { 'has-team': 'off' } },
    'settings.js': source,
    'podfit.js': source,
  });
  expect([(await podfit('check .', { cwd })).status, existsSync(join(cwd, 'ran'))]).toEqual([2, false]);
});
