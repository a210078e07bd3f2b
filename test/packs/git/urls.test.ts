import { normalizeGitUrl } from '../../../packs/git/repository';

const REPOSITORIES = [
  [
    'https://git.example.com/acme/deploy.git',
    'git@git.example.com:acme/deploy.git',
    'git@git.example.com/acme/deploy',
    'ssh://git@git.example.com:2222/acme/deploy/',
    'ssh://git@git.example.com:acme/deploy',
    'https://me@git.example.com/scm/ACME/deploy.git',
    'https://git.example.com/bitbucket/scm/acme/deploy.git',
  ],
  [
    'https://acme@dev.azure.com/acme/shop/_git/deploy',
    'git@ssh.dev.azure.com:v3/acme/shop/deploy',
    'ssh://git@ssh.dev.azure.com/v3/acme/shop/deploy',
    'acme@vs-ssh.visualstudio.com:v3/acme/shop/deploy',
    'https://acme.visualstudio.com/DefaultCollection/shop/_git/deploy',
  ],
  ['https://dev.azure.com/acme/_git/deploy', 'git@ssh.dev.azure.com:v3/acme/deploy/deploy'],
  ['https://github.com/acme/deploy', 'ssh://git@ssh.github.com:443/acme/deploy.git'],
  ['https://git.example.com/scm/deploy', 'git@git.example.com:scm/deploy'],
];

test.each(REPOSITORIES)('%s equals its other forms', (...urls) => {
  expect(urls.map(normalizeGitUrl)).toEqual(urls.map(() => normalizeGitUrl(urls[0])));
});

test('different repositories stay apart', () => {
  expect(new Set(REPOSITORIES.map(([url]) => normalizeGitUrl(url))).size).toBe(REPOSITORIES.length);
});
