import { execFileSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { podfit } from '../../support/cli';
import { chart, deployment, describeWithRenderers, git, outline, repository } from '../../support/render';

const listFiles = async (cwd, args) =>
  (await podfit(`check ${args} --format json`, { cwd })).json().workloads.map(({ file }) => file);

describeWithRenderers('what git ignores', () => {
  const withWorkTree = (ignored) => {
    const root = repository({
      'web.yaml': deployment('web', '260m'),
      '.gitignore': ignored,
      'out/api.yaml': deployment('api'),
    });
    git(root, 'add', 'web.yaml');
    git(root, 'commit', '-qm', 'first');
    git(root, 'worktree', 'add', '-q', 'trees/old');
    return root;
  };

  test.each(['.', '. --render'])('is read, except for a nested checkout: check %s', async (args) => {
    expect(await listFiles(withWorkTree('out/\ntrees/\n'), args)).toEqual(['out/api.yaml', 'web.yaml']);
    expect(await listFiles(withWorkTree('out/\n'), args)).toContain('trees/old/web.yaml');
  });

  test.each(['', '--render'])('a nested checkout is not edited: fix %s', async (flag) => {
    const cwd = withWorkTree('trees/\n');
    await podfit(`fix . --write --rule flavor-waste ${flag}`, { cwd });
    const isCut = (file) => !readFileSync(join(cwd, file), 'utf8').includes('260m');
    expect([isCut('web.yaml'), isCut('trees/old/web.yaml')]).toEqual([true, false]);
  });

  test('a nested checkout is read if it is the path', async () => {
    expect(await listFiles(withWorkTree('trees/\n'), 'trees/old')).toEqual(['trees/old/web.yaml']);
  });

  test('a chart is no inferred target, unless it is tracked all the same', async () => {
    const root = repository({
      ...chart('app/charts/old-1.0.0/old'),
      'app/charts/old-1.0.0/old/examples/a.yaml': deployment('a'),
      ...chart('kept'),
      '.gitignore': 'charts/\nkept/\n',
    });
    git(root, 'add', '--force', 'kept');
    expect(Object.keys(await outline(root))).toEqual(['kept']);
  });

  test.each([
    ['*.tgz', '8'],
    ['', '100m'],
  ])('with the .gitignore %j, the archive of an edited file:// dependency gives %s', async (ignored, cpu) => {
    const root = repository({
      ...chart('db', { name: 'db' }),
      'app/Chart.yaml': {
        apiVersion: 'v2',
        name: 'app',
        version: '1.0.0',
        dependencies: [{ name: 'db', version: '1.0.0', repository: 'file://../db' }],
      },
      '.gitignore': ignored,
    });
    execFileSync('helm', ['package', 'db', '--destination', 'app/charts'], { cwd: root });
    writeFileSync(join(root, 'db/values.yaml'), 'cpu: "8"');
    expect(await outline(root)).toEqual({ app: [`release-name 1x${cpu}`] });
  });
});
