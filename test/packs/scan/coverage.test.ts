import { podfit } from '../../support/cli';
import { application, chart, deployment, describeWithRenderers, repository } from '../../support/render';

const REMOTE = application('remote', { repoURL: 'http://127.0.0.1:1', chart: 'db', targetRevision: '1.0.0' });
const PARTLY = { ...chart('c'), 'apps/all.yaml': [application('local', { path: 'c' }), REMOTE] };
const SENTENCE = '1 of 2 Applications, releases, kustomizations and charts was not sized in full.';
const run = (files, flags) => podfit(`check . ${flags}`, { cwd: repository(files) });
const lastLine = ({ stdout }) => stdout.trimEnd().split('\n').at(-1);

describeWithRenderers('a run that sized only a part', () => {
  test.each(['text', 'github', 'markdown'])('says so in the last line of %s', async (format) => {
    expect(lastLine(await run(PARTLY, `--render --format ${format}`))).toContain(SENTENCE);
  });

  test.each(['sarif', 'junit', 'html'])('says so in %s', async (format) => {
    expect((await run(PARTLY, `--render --format ${format}`)).stdout).toContain(SENTENCE);
  });

  test('does not count an Application that only leads to others', async () => {
    const files = { ...PARTLY, 'root.yaml': application('root', { path: 'apps' }) };
    expect((await run(files, '--render --format json')).json().coverage).toEqual({ sized: 1, notSized: 1 });
  });

  test('differs from one that sized nothing, and from one that sized everything', async () => {
    expect(lastLine(await run({ 'app.yaml': REMOTE }, '--render'))).toContain('Nothing was sized');
    expect(lastLine(await run(chart('c'), '--render'))).not.toContain('sized');
  });

  test('points to init --discover if an inferred target fails or lacks its values', async () => {
    expect((await run({ ...chart('c'), 'c/values-prod.yaml': { cpu: '2' } }, '--render')).stdout).toMatch(
      /^ +podfit init --discover$/m,
    );
    expect((await run(PARTLY, '--render')).stdout).not.toContain('--discover');
  });
});

describe('a run without --render', () => {
  const overlay = (fields) => ({
    'k/kustomization.yaml': { resources: ['web.yaml'], ...fields },
    'k/web.yaml': deployment('web'),
  });
  const patch = {
    target: { kind: 'Deployment' },
    patch: '[{ op: remove, path: /spec/template/spec/containers/0/resources }]',
  };

  test.each([
    ['a chart and Applications', PARTLY, { sized: 0, notSized: 3 }],
    ['a kustomization that changes no size', overlay({ namePrefix: 'a-' }), { sized: 1, notSized: 0 }],
    ['a kustomization with Patches', overlay({ Patches: [patch] }), { sized: 0, notSized: 1 }],
    ['nothing for plain manifests', { 'web.yaml': deployment('web') }, undefined],
  ])('counts %s', async (_, files, coverage) => {
    expect((await run(files, '--format json')).json().coverage).toEqual(coverage);
  });

  test('points to init --discover until there are settings', async () => {
    expect((await run(PARTLY, '--platform fargate')).stdout).toMatch(/^ +podfit init --discover --platform fargate$/m);
    expect((await run({ ...PARTLY, 'podfit.yaml': { scope: 'all' } }, '')).stdout).not.toContain('--discover');
  });
});
