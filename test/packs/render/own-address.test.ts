import { rmSync } from 'node:fs';
import { join } from 'node:path';
import {
  application,
  chart,
  deployment,
  describeWithRenderers,
  flux,
  git,
  outline,
  repository,
  URL,
} from '../../support/render';

const OTHER = 'https://git.example.test/other/app.git';
const WEB = { 'web/web.yaml': deployment('web') };
const remote = expect.stringMatching(/^gap: the source is /);

async function outsideGit(files) {
  const root = repository(files);
  rmSync(join(root, '.git'), { recursive: true });
  const notices = [];
  return [await outline(root, { onNotice: (text) => notices.push(text) }), notices];
}

describeWithRenderers('the URL of a checkout without a git remote', () => {
  test('is inferred from the paths that the checkout has, with a notice', async () => {
    const apps = [
      application('web', { path: 'web' }),
      application('api', [{ path: 'c', helm: { valueFiles: ['$own/prod.yaml'] } }, { ref: 'own' }]),
      application('theirs', { repoURL: OTHER, path: 'web' }),
    ];
    expect(await outsideGit({ ...WEB, ...chart('c'), 'prod.yaml': { cpu: '2' }, 'apps.yaml': apps })).toEqual([
      { prod: ['shop/api 1x2', 'shop/web 1x250m', remote] },
      [expect.stringContaining(`assumes that it is ${URL},`)],
    ]);
  });

  test("is found through a git generator, and through Flux's sources", async () => {
    const { spec, metadata } = application('{{path.basename}}', { path: '{{path}}' });
    const generators = [{ git: { repoURL: URL, directories: [{ path: 'apps/*' }] } }];
    const set = {
      ...application('all', {}),
      kind: 'ApplicationSet',
      spec: { generators, template: { metadata, spec } },
    };
    const [argo] = await outsideGit({ 'apps/web/web.yaml': deployment('web'), 'set.yaml': set });
    expect(argo).toEqual({ prod: ['shop/web 1x250m'] });

    const sync = [flux('GitRepository', 'flux-system', { url: URL }), flux('Kustomization', 'web', { path: './web' })];
    const [fluxed] = await outsideGit({ ...WEB, 'clusters/eu/sync.yaml': sync });
    expect(fluxed).toEqual({ 'clusters/eu': ['web 1x250m'] });
  });

  test.each([
    ['only its root is asked for', [{ path: '.' }]],
    ['it lacks most of the paths', [{ path: 'web' }, { path: 'a' }, { path: 'b' }]],
    ['two addresses fit alike', [{ path: 'web' }, { repoURL: OTHER, path: 'web' }]],
    ['the path leaves it', [{ path: '../..' }]],
  ])('is not inferred where %s', async (_, sources) => {
    const apps = sources.map((source, index) => application(`a${index}`, source));
    const [{ prod }, notices] = await outsideGit({ ...WEB, 'apps.yaml': apps });
    expect([prod, notices]).toEqual([sources.map(() => remote), []]);
  });

  test.each([
    ['/srv/git/deploy.git', 'shop/web 1x250m'],
    ['git@work:team/deploy.git', 'shop/web 1x250m'],
    [OTHER, remote],
  ])('with the remote %s', async (url, expected) => {
    const root = repository({ ...WEB, 'app.yaml': application('web', { path: 'web' }) });
    git(root, 'remote', 'set-url', 'origin', url);
    expect((await outline(root)).prod).toEqual([expected]);
  });
});
