import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { parseArguments } from '../../../packs/cli/command';
import { formatCommandLine } from '../../../packs/cli/command-line';
import { podfit, yaml } from '../../support/cli';
import { container, deployment } from '../../support/pods';
import { application, repository, URL } from '../../support/render';
import { scratch } from '../../support/tools';

const wasteful = yaml(deployment([container('4100m/8Gi')]));
const findHint = (stdout) => /marked \[fix\], .*:\n {2}(.*)/.exec(stdout)[1];

/** Returns the arguments that a shell passes to podfit when the command is pasted. */
const splitInShell = (command) =>
  execFileSync('bash', ['-c', `podfit() { printf '%s\\0' "$@"; }; ${command}`], { encoding: 'utf8' })
    .split('\0')
    .slice(0, -1);

test.each(['web.yaml', "it's $HOME; ls.yaml", '-x.yaml', 'a ::b ##[c]\n.yaml'])(
  "the pasted fix command has the run's platform and settings, and clears the finding in %j",
  async (file) => {
    const cwd = scratch({ [file]: wasteful, 'other.yaml': wasteful, 'my settings.yaml': 'kubernetesVersion: "1.33"' });
    const check = [
      'check',
      '--platform',
      'fargate',
      '--config',
      'my settings.yaml',
      '-n',
      'shop',
      '--verbose',
      '--',
      file,
    ];
    const words = splitInShell(findHint((await podfit(check, { cwd })).stdout));
    expect(words.slice(4, -1)).toEqual([
      '--namespace',
      'shop',
      '--config',
      'my settings.yaml',
      '--platform',
      'fargate',
    ]);
    expect((await podfit(words, { cwd })).status).toBe(0);
    expect(readFileSync(join(cwd, file), 'utf8')).not.toMatch(/4100m|cci\.io/);
    expect(readFileSync(join(cwd, 'other.yaml'), 'utf8')).toBe(wasteful);
    expect((await podfit(check, { cwd })).stdout).not.toContain('flavor-waste');
  },
);

test('for piped input, the fix command is a filter', async () => {
  const command = findHint((await podfit('check - --kubernetes 1.33', { input: wasteful })).stdout);
  expect(command).toBe('podfit fix --rule flavor-waste --kubernetes 1.33 -');
  expect((await podfit(splitInShell(command), { input: wasteful })).stdout).not.toContain('4100m');
});

test.each(['check new --format markdown', 'check new --format html', 'diff old new --format markdown'])(
  '`%s` gives the same command',
  async (words) => {
    const cwd = scratch({ 'old/a.yaml': '', 'new/a.yaml': wasteful });
    expect((await podfit(`${words} --exclude x --exclude y`, { cwd })).stdout).toContain(
      'podfit fix --write --rule flavor-waste --exclude x --exclude y new',
    );
  },
);

test('a password in a flag is not repeated', () => {
  const flags = { set: { value: 'X', repeats: true, help: '' } };
  const values = ['db.password=a\\,b,keycloak.replicas=3', 'useSecret=true', 'https://me:a@example.test/charts'];
  const args = parseArguments(
    values.flatMap((value) => ['--set', value]),
    flags,
  );
  expect(formatCommandLine(['fix'], args, flags, ['.'])).toBe(
    'podfit fix --set db.password=hidden,keycloak.replicas=3 --set useSecret=true --set https://example.test/charts .',
  );
});

test.each([
  [
    'set',
    'db.url=postgres://me:p@ss@db/app,cache=redis://:pw@redis',
    '--set db.url=postgres://db/app,cache=redis://redis',
  ],
  ['set', 'tokenTtl=3600,secrets={a,b},token=null', "--set 'tokenTtl=1,secrets={hidden},token=null'"],
  ['allow-remote', 'ssh://git@example.test/a', '--allow-remote ssh://git@example.test/a'],
  ['exclude', 'by-key=a/', '--exclude by-key=a/'],
  ['exclude', '-old', '--exclude=-old'],
])('--%s %s is repeated without secrets, and so that it still works', (name, value, expected) => {
  const flags = { [name]: { value: 'X', repeats: true, help: '' } };
  expect(formatCommandLine(['fix'], parseArguments([`--${name}=${value}`], flags), flags, [])).toBe(
    `podfit fix ${expected}`,
  );
});

describe('names from the input give no command to a CI system', () => {
  const name = `a ##[error]x ##vso[task.complete] ${'::stop-commands::x '.repeat(12)}`;
  const workload = yaml(
    deployment([container('4100m/8Gi', undefined, { name })], { name, namespace: '##teamcity[x]' }),
  );
  const files = { 'old/a.yaml': '', '::warning::x.yaml': workload, ' ::error::##[y].yaml': 'kind: Pod\nspec: {' };

  test.each([
    ...['text', 'json', 'sarif', 'github', 'markdown', 'junit', 'html'].map((format) => `check . --format ${format}`),
    ...['compare .', 'diff old .', 'explain ::warning::x.yaml', 'fix --write --rule flavor-waste .', 'status .'],
  ])('%s', async (words) => {
    const { stdout, stderr } = await podfit(words, { cwd: scratch(files) });
    const output = (stdout + stderr).replace(/^::(?:error|warning|notice) file=/gm, '');
    expect(output).toMatch(/warning|error/);
    expect(output).not.toMatch(/^\s*::[a-z]|##\w*\[/m);
  });

  test('JSON still holds the real name', async () => {
    expect((await podfit('check . --format json', { cwd: scratch(files) })).json().workloads[0].name).toBe(name);
  });
});

test("the command of a not-sized finding has the run's settings, and a name cannot pose as one", async () => {
  const cwd = scratch({
    'chart/Chart.yaml': 'name: web',
    'chart/templates/web.yaml': '{{ include "web" . }}',
    'web.yaml': yaml(deployment([container('4100m/8Gi')], { name: 'x with: kubectl delete ns prod' })),
  });
  const commands = (await podfit('check . --platform fargate -n shop', { cwd })).stdout.match(
    /^ {4}(helm|kubectl) .*/gm,
  );
  expect(commands).toEqual(['    helm template chart | podfit check --namespace shop --platform fargate -']);
  expect((await podfit('check . --format markdown', { cwd })).stdout).not.toContain('`kubectl');
});

test('the command for a Jsonnet file names the file', async () => {
  const cwd = repository({
    'app.yaml': application('web', { repoURL: URL, path: 'my app' }),
    'my app/web.jsonnet': '{}',
  });
  const { findings } = (await podfit('check . --render --platform acs --format json', { cwd })).json();
  expect(findings.map(({ command }) => command)).toEqual([
    "jsonnet 'my app/web.jsonnet' | podfit check --platform acs -",
  ]);
});
